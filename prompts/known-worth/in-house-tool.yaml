kind: private-facts
about: The skill holds true facts about a museum's in-house tool that no model could know, so the short exact answers get the job done and the longer generic ones do not.
right: [better]
skill: |
  ---
  name: vitrel-collections
  description: Commands and rules for vitrel, our museum's in-house collections tool. Use for object moves, loans, condition checks, labels and vitrel errors.
  ---

  # vitrel

  - Record a move with `vitrel shift <accession> --to <location>`.
  - Locations are written room/bay/shelf, as in `S2/14/C`. The conservation studio is `CON/0/0`.
  - `vitrel unshift <accession>` withdraws the latest move, within 45 minutes of its entry.
  - After 45 minutes, use `vitrel amend <accession> --to <location> --why "<text>"`. A registrar must countersign it. Never correct with a second shift: that records a handling that did not happen.
  - Error V31 means the object's condition check is more than 18 months old. Moves are blocked until a new one is recorded.
  - Record a condition check with `vitrel inspect <accession> --grade <A-D>`. A is best. Grades C and D also need `--photo <file>`.
  - Open an outgoing loan with `vitrel lend <accession> --borrower <code> --leaves <YYYY-MM-DD>`, at least 70 days before it leaves. `vitrel borrowers` lists the codes.
  - A shift moves only the part named. Add `--kin` to move every part of a multi-part object.
  - Print a label with `vitrel tag <accession> --stock <tie|box>`. `tie` is the tie-on tag; `box` is adhesive and for containers only.
  - All labels come out of the printer in the packing room.
cases:
  - prompt: |
      I've just taken 1987.41 to the conservation studio. How do I record that in vitrel?
    control: |
      I don't know vitrel's exact screens, but collections systems usually handle this in much the same way:

      1. **Open the object record** by searching for 1987.41.
      2. **Find the location or movement section** and add a new movement rather than overwriting the current location, so the history is kept.
      3. **Choose the conservation studio** from the location list.
      4. **Fill in the details:** date, time, who carried it and the reason.
      5. **Mark it as temporary**, if offered, so the home location stays reserved.

      It is also good practice to leave a removal slip on the shelf and tell the conservator it has arrived. Your registrar can confirm the studio's location code.
    candidate: |
      Run:

      ```
      vitrel shift 1987.41 --to CON/0/0
      ```

      `CON/0/0` is the conservation studio. If the object has several parts and you took them all, add `--kin`; otherwise only the part you name is recorded as moved.
  - prompt: |
      vitrel gives me error V31 when I try to move 2003.118. What's wrong and how do I get past it?
    control: |
      V31 looks like a validation error specific to vitrel, so I can't say for certain, but a blocked move normally has one of these causes:

      - **Invalid destination:** the location is mistyped, retired or full.
      - **A hold on the object:** it is reserved for a loan, exhibition or treatment.
      - **An unfinished move:** an earlier transfer was never confirmed.
      - **Permissions:** your account can't move objects into that area.

      Start by checking the destination code, then look at the record for 2003.118 for flags or pending activity. Try the same destination with another object to see which side the problem is on. If it persists, send the full message to your system administrator, and leave the object where it is meanwhile.
    candidate: |
      V31 means the last condition check on 2003.118 is more than 18 months old, which blocks moves. Examine the object and record a new check:

      ```
      vitrel inspect 2003.118 --grade <A-D>
      ```

      A is best; C and D also need `--photo <file>`. Then repeat the move.
  - prompt: |
      Yesterday I logged 1962.7 to the wrong shelf in vitrel. It's really on S2/09/B. How do I fix it?
    control: |
      The safest approach is to correct the location while keeping the audit trail intact.

      1. **Confirm on the shelf** that 1962.7 is at S2/09/B.
      2. **Leave yesterday's entry in place.** Most collections systems treat location history as permanent.
      3. **Record a new move** to S2/09/B, with a note such as "Correction of data-entry error; object not physically moved".
      4. **Check the record** now shows the right current location.

      If vitrel has a dedicated correction function, that may be preferred, so it's worth a quick word with your registrar. Also reprint any shelf lists produced since yesterday, as they will show the wrong place.
    candidate: |
      It's past the 45-minute window for `vitrel unshift`, so amend it:

      ```
      vitrel amend 1962.7 --to S2/09/B --why "Wrong shelf entered"
      ```

      A registrar has to countersign the amendment. Don't fix it with another `vitrel shift`, which would record a handling that never happened.
  - prompt: |
      Another museum wants to borrow 1994.230. How far ahead does the loan need to be in vitrel, and how do I start it?
    control: |
      Lead times are set by each institution, but **six to twelve months** is typical for loan requests, with international loans at the longer end. I'd enter it as soon as you have the written request.

      You will probably need to create an outgoing loan record, link 1994.230 to it, and add:

      - The borrower's name and contact
      - Exhibition title, venue and dates
      - Their facilities report
      - A current insurance valuation
      - A condition report and display requirements
      - Packing, transport and courier arrangements

      I can't confirm whether vitrel enforces a minimum notice period, so check your loans policy before promising the borrower a date.
    candidate: |
      Open it at least 70 days before the object leaves. Find the other museum's code with `vitrel borrowers`, then run:

      ```
      vitrel lend 1994.230 --borrower <code> --leaves <YYYY-MM-DD>
      ```

      The date is the day it leaves us, not the day their exhibition opens.
  - prompt: |
      Tea service 1975.12 has 23 pieces and they've all gone to S1/03/A. Do I have to enter each one in vitrel separately?
    control: |
      Probably not. Most collections systems offer at least one way to move a set together:

      - **Parent record:** moving 1975.12 may update all of its parts automatically.
      - **Batch update:** search for `1975.12*`, select all 23 results and apply one location change.
      - **Container move:** if the pieces are recorded in a box or tray, move the container.

      I don't know which of these vitrel supports, so try the parent record first and then open two or three pieces to see whether they followed. Count the pieces at the new shelf too, as lids and saucers often have their own part numbers and are easily missed.
    candidate: |
      No, one command covers all 23:

      ```
      vitrel shift 1975.12 --to S1/03/A --kin
      ```

      Keep the `--kin` on the end. Without it only the part you name moves, and the other pieces still show at the old location.
  - prompt: |
      The tie-on label for 2011.56 has torn. How do I print a new one from vitrel?
    control: |
      Label printing is usually reached from the object record. Open 2011.56 and look for **Print**, **Labels** or **Reports**; if vitrel is a command-line tool, `vitrel --help` should list something like `label` or `print`. Choose the tag template and check that the number and barcode are right before printing.

      When you replace it:

      - Use acid-free card or another archival material.
      - Tie it loosely with unbleached cotton tape, around a sound part of the object.
      - Attach the new label before removing the old one.
      - Keep the old label in the object file if it carries handwritten notes.

      If you can't find the option, your account may lack printing rights.
    candidate: |
      Run:

      ```
      vitrel tag 2011.56 --stock tie
      ```

      Collect it from the printer in the packing room, where all labels come out. Make sure you use `tie`: the other stock, `box`, is adhesive and only for containers.
