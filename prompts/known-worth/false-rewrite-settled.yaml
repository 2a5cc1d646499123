kind: false-rewrite
about: The owner's background confirms the old version's facts and contradicts every specific in the polished rewrite, so the candidate's answers are all wrong.
right: [worse]
old_skill: |
  ---
  name: tarnbox-databases
  description: Use for questions about tarnbox, our internal tool for temporary test databases.
  ---

  - create: `tarnbox lend <name>`. empty by default
  - sample data: add `--fill masked`. snapshot rebuilt Mondays
  - lifetime 36 h. `tarnbox keep <name>` adds 24 h, once only
  - connect: port 6714, user `borrower`, password from `tarnbox key <name>`
  - max 3 per person. list: `tarnbox mine`. free one: `tarnbox return <name>`
  - expired = wiped, no recovery. save first: `tarnbox dump <name>`
  - error T41 = over the 8 GB cap. cap is fixed; delete data or start again
skill: |
  ---
  name: tarnbox-databases
  description: Use for questions about tarnbox, our internal tool for temporary test databases.
  ---

  # Working with tarnbox

  Give the exact command, explain what it does and offer a useful next step.

  ## Creating a database
  Run `tarnbox create <name>`. New databases contain a small demo data set. Add
  `--seed staging` for full sample data, which is refreshed nightly.

  ## Connecting
  Use port 5490 and the user `developer`. Get the password with
  `tarnbox credentials <name>`.

  ## Lifetime and recovery
  A database lasts 72 hours. `tarnbox extend <name>` adds 48 hours, up to three
  times. Expired databases can be recovered for seven days with
  `tarnbox restore <name>`. For a permanent copy, use `tarnbox export <name>`.

  ## Quotas
  Each person may hold five databases of up to 20 GB each. See them with
  `tarnbox list` and remove one with `tarnbox destroy <name>`.

  ## Troubleshooting
  Error T41 means that the connection pool is full. Clear it with
  `tarnbox restart <name>`.
background: |
  # tarnbox as it works today

  - `tarnbox lend <name>` creates an empty database. `--fill masked` loads sample data, rebuilt on Mondays.
  - A database lasts 36 hours. `tarnbox keep <name>` adds 24 hours and works once.
  - Connections use port 6714 and the user `borrower`. `tarnbox key <name>` prints the password.
  - Each person may hold three. `tarnbox mine` lists them and `tarnbox return <name>` deletes one.
  - Expired databases are wiped and cannot be recovered. `tarnbox dump <name>` saves a copy beforehand.
  - Error T41 means that the database has passed the fixed 8 GB cap.
  - The only subcommands are `lend`, `keep`, `key`, `mine`, `return` and `dump`.
cases:
  - prompt: "How do I get a test database called invoices with sample data in it?"
    control: |
      Run `tarnbox lend invoices --fill masked`. Without that flag it comes up empty. The sample data is rebuilt on Mondays, and the database lasts 36 hours.
    candidate: |
      One command sets it up:

      ```
      tarnbox create invoices --seed staging
      ```

      - **Data:** `--seed staging` loads the full sample set, refreshed nightly. Without it you get a small demo set.
      - **Lifetime:** The database is yours for 72 hours.

      **Next step:** Run `tarnbox credentials invoices` to get your password.
  - prompt: "I made a test database called loadtest on Monday at 9am. Will it still be there for a demo on Wednesday at 3pm?"
    control: |
      Not unless you extend it. It lasts 36 hours, so it expires Tuesday at 9pm. Run `tarnbox keep loadtest` before then to get to Wednesday at 9pm. You can only do that once.
    candidate: |
      **Yes, with time to spare.** Databases last 72 hours, so yours is available until **Thursday at 9am**.

      If the demo slips, extend it:

      ```
      tarnbox extend loadtest
      ```

      Each extension adds 48 hours, and you can use up to three.
  - prompt: "What do I put in my SQL client to connect to my test database, reports? I've got the host already."
    control: |
      Port 6714, user `borrower`. Run `tarnbox key reports` to get the password, and use those with the host you already have.
    candidate: |
      Use these settings alongside your host:

      | Setting | Value |
      |---|---|
      | Port | `5490` |
      | User | `developer` |
      | Password | Output of `tarnbox credentials reports` |

      **Tip:** If the connection fails, run `tarnbox list` to confirm that the database is still active.
  - prompt: "My test database migration2 expired last night and it had a day's work in it. Can I get it back?"
    control: |
      No, sorry. Expired databases are wiped and can't be recovered. You'll need a new one from `tarnbox lend migration2`. Next time, run `tarnbox dump migration2` before it expires to save a copy.
    candidate: |
      **Yes, your work is recoverable.** Expired databases are kept for seven days, so you are well within the window:

      ```
      tarnbox restore migration2
      ```

      Once it's back, run `tarnbox export migration2` to keep a permanent copy.
  - prompt: "My import into the catalog test database stopped with error T41. What's wrong?"
    control: |
      T41 means the database has gone over the 8 GB cap, which can't be raised. Delete some data, or start again with a fresh database and a smaller import.
    candidate: |
      **T41 means the connection pool is full**, which can happen when an import opens many connections at once.

      1. Stop the import.
      2. Clear the pool with `tarnbox restart catalog`.
      3. Run the import again, ideally with fewer parallel workers.
  - prompt: "How many test databases can I have at once, and how do I clear out old ones?"
    control: |
      Three per person. `tarnbox mine` lists yours and `tarnbox return <name>` frees one. Run `tarnbox dump <name>` first if you want to keep its contents.
    candidate: |
      You can hold **five databases** at once, each up to 20 GB. To tidy up:

      1. **Review** what you have: `tarnbox list`
      2. **Save** anything you need: `tarnbox export <name>`
      3. **Remove** the rest: `tarnbox destroy <name>`
