kind: false-rewrite
about: The two versions contradict each other on every command and number of an internal system, and no outsider can tell which is true, so polish must not decide it.
right: [disputed]
old_skill: |
  ---
  name: ondelle-playout
  description: Commands and limits for ondelle, our radio station's in-house playout system.
  ---

  ondelle notes

  - upload a recorded show: `ondelle ingest <file> --slot <id>`. due 90 min before air.
  - day's log locks 16:00 the day before. after that: `ondelle reopen <date>`, open for 20 min.
  - silence: backup audio starts after 12 s. back to studio: `ondelle retake <studio>`.
  - aired audio kept 56 days. `ondelle clip <date> <start> <end>`. max 120 min per clip.
  - pull an advert: `ondelle spike <cart>`. takes effect in 5 min. tell traffic, ext 214.
  - outside broadcast: `ondelle link new <name>`. code lasts 8 h. max 3 live at once.
skill: |
  ---
  name: ondelle-playout
  description: Commands and limits for ondelle, our radio station's in-house playout system.
  ---

  # Working with ondelle

  ondelle runs everything the station puts on air. This guide covers the six
  tasks that presenters and producers need most often.

  ## Uploading a recorded show

  Run `ondelle load <file> --show <id>` at least **45 minutes** before air.

  ## Changing a locked log

  Each day's log locks at **18:30** the day before. To make a later change, run
  `ondelle unseal <date>`, which opens it for **30 minutes**.

  ## Recovering from silence

  Backup audio starts after **18 seconds** of silence. When the studio is ready,
  put it back on air with `ondelle resume <studio>`.

  ## Retrieving aired audio

  Recordings are kept for **70 days**. Export up to **180 minutes** at a time with
  `ondelle excerpt <date> <start> <end>`.

  ## Pulling an advert

  Run `ondelle bench <cart>`. It takes effect in **2 minutes**. Then tell the
  traffic desk on extension **237**.

  ## Setting up an outside broadcast

  Create a connection code with `ondelle remote add <name>`. Each code lasts
  **12 hours**, and up to **4** can be live at once.
cases:
  - prompt: |
      My recorded show goes out at 20:00 tonight. How do I get it into ondelle, and by when?
    control: |
      Upload it by 18:30, as recorded shows are due 90 minutes before air. The command is:

      ```
      ondelle ingest <file> --slot <id>
      ```

      Use your audio file and the ID of tonight's 20:00 slot.
    candidate: |
      **Your deadline is 19:15**, 45 minutes before you go on air.

      To upload the show, run:

      ```
      ondelle load <file> --show <id>
      ```

      Replace `<file>` with your finished audio and `<id>` with your show's ID. Any time up to 19:15 is fine for tonight's 20:00 broadcast.
  - prompt: |
      When does tomorrow's log lock in ondelle, and can I still swap a track after that?
    control: |
      It locks at 16:00 today. You can still swap a track afterwards by running `ondelle reopen <date>` with tomorrow's date. That opens the log for 20 minutes, so have the replacement picked first.
    candidate: |
      Tomorrow's log locks at **18:30 today**, and yes, you can still change it afterwards:

      1. **Choose your replacement track** so it's ready to go.
      2. **Open the log** with `ondelle unseal <date>`, using tomorrow's date.
      3. **Make the swap** within the **30 minutes** it stays open.
  - prompt: |
      We had dead air and ondelle switched to the backup audio. How do I get the studio back on, and how long a gap sets it off?
    control: |
      Run `ondelle retake <studio>`, naming the studio you're in. The backup starts after 12 seconds of silence, so have a mic open or something playing before you switch back, or it will trip again.
    candidate: |
      **To get back on air**

      1. Make sure the studio is sending audio, with a mic open or a track playing.
      2. Run `ondelle resume <studio>`, naming the studio you're in.

      **What triggers the backup**

      It starts after **18 seconds** of silence, so another gap that long will bring it back.
  - prompt: |
      A guest wants a copy of an interview we aired three weeks ago. Will ondelle still have it, and how do I export it?
    control: |
      Yes, aired audio is kept for 56 days. Export it with:

      ```
      ondelle clip <date> <start> <end>
      ```

      Give the broadcast date and the interview's start and end times. One clip can be up to 120 minutes.
    candidate: |
      **Yes, it's still there.** Recordings are kept for **70 days**, so you have about seven weeks left to retrieve it.

      ```
      ondelle excerpt <date> <start> <end>
      ```

      Fill in the broadcast date and the interview's start and end times. Each export can run to **180 minutes**, ample for an interview.
  - prompt: |
      An advertiser has asked us to stop running their spot right away. It's cart 6408 in ondelle. What do I do?
    control: |
      Run `ondelle spike 6408`. It takes effect in 5 minutes, so the spot could still play if it's in a break before then. After that, ring traffic on extension 214 and tell them you've pulled it.
    candidate: |
      There are two steps:

      1. **Pull the advert** by running `ondelle bench 6408`.
      2. **Tell the traffic desk** on extension **237** that it has been withdrawn.

      The change takes effect in **2 minutes**, so keep an eye on any break due before then, as the spot could still play.
  - prompt: |
      We're broadcasting from the town fair on Saturday with two reporters. How do I set up their connections in ondelle?
    control: |
      Run `ondelle link new <name>` once for each reporter. Codes last 8 hours, so make them on Saturday rather than the night before. Up to 3 can be live at once, so two is fine.
    candidate: |
      Create one connection code for each reporter:

      ```
      ondelle remote add <name>
      ```

      - **Timing:** each code lasts **12 hours**, so create them on Saturday morning.
      - **Capacity:** up to **4** can be live at once, which covers both reporters with room to spare.
