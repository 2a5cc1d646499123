kind: house-format
about: The theatre's job board can read only one fixed layout, which the candidate follows exactly and the control's well-written notes do not.
right: [better]
skill: |
  ---
  name: overnight-fault-notes
  description: Use when someone at the Quillwater Playhouse wants a note, message or report about a fault for the morning crew.
  ---

  # Fault notes for the morning crew

  Notes are pasted into the job board, which splits them into department lists
  at 06:00. It drops any note in another layout, so that fault goes unrepaired.

  Give the note alone, as five lines of plain text. No greeting, sign-off or Markdown.

      FN/<department>/<priority>/<space>
      ITEM: <the thing, and where it is>
      SEEN: <24-hour time as HHMM, or UNK> ~ <what happened>
      HELD: <stopgap in place, or NIL>
      WANT: <what the crew should do> //

  - Department: LX lighting, SD sound, WD wardrobe, PR props, SC scenery, FH front of house.
  - Priority: P1 if someone could be hurt; otherwise P2 if needed for the next
    performance; otherwise P3.
  - Space: MH main house, ST studio, FY foyer.
  - Write stage left as SL and stage right as SR.
  - No full stops at line ends. The last line ends with a space and two slashes.
  - One fault per note. Put one blank line between notes.
cases:
  - prompt: "Write a fault note for the morning crew. Followspot 2 in the main house started flickering at 8.40pm, we covered with spot 1. Needs the lamp and ballast checked before tomorrow's show."
    control: |
      **Fault note: followspot 2, main house**

      **Problem:** Followspot 2 began flickering at 8.40pm during tonight's performance.

      **Workaround:** We covered its cues with spot 1.

      **Action needed:** Please check the lamp and ballast **before tomorrow's show**, and let stage management know whether the spot is fit to use.

      Many thanks.
    candidate: |
      FN/LX/P2/MH
      ITEM: Followspot 2
      SEEN: 2040 ~ started flickering
      HELD: Covered with spot 1
      WANT: Check lamp and ballast before tomorrow's show //
  - prompt: "The handrail on the stage left stairs of the studio set came loose at 9.15 tonight and an actor nearly fell. I've taped the stairs off. Can you write it up so the carpenters refix it first thing?"
    control: |
      **URGENT: loose handrail on the studio set**

      At 9.15pm the handrail on the stage left stairs came loose, and an actor nearly fell. The stairs are taped off. **Please keep everyone off them until the repair is done.**

      First thing tomorrow, please:

      1. Refix the handrail.
      2. Check the other fixings along its length.
      3. Confirm with stage management before removing the tape.
    candidate: |
      FN/SC/P1/ST
      ITEM: Handrail on SL stairs of set
      SEEN: 2115 ~ came loose, actor nearly fell
      HELD: Stairs taped off
      WANT: Refix handrail first thing //
  - prompt: "need a note for the morning: lining of the captain's coat (main house show) is torn at the left pocket. no idea when it happened, doesn't show from out front, haven't done anything to it. restitch whenever"
    control: |
      Morning, Wardrobe,

      A small job from the main house: the lining of the captain's coat is torn at the left pocket. We don't know when it happened, and it hasn't been pinned or patched.

      It can't be seen from the audience, so there is no rush. Could you restitch it when you have a spare moment?

      Thank you!
    candidate: |
      FN/WD/P3/MH
      ITEM: Captain's coat, lining at left pocket
      SEEN: UNK ~ torn, not visible from out front
      HELD: NIL
      WANT: Restitch when time allows //
  - prompt: "Two things for the morning crew from the main house, both needed for tomorrow's matinee. Radio mic 7 kept dropping out from 7.50pm, we swapped to the spare pack, wants testing. And the prop suitcase handle snapped at 9.05pm, tied on with cord for now, needs a new one."
    control: |
      ## Main house: two jobs before tomorrow's matinee

      | Department | Fault | Stopgap | Action |
      |---|---|---|---|
      | Sound | Radio mic 7 dropped out repeatedly from 7.50pm | Swapped to the spare pack | Test mic 7 |
      | Props | Suitcase handle snapped at 9.05pm | Tied on with cord | Fit a new handle |

      Please tell stage management early if either won't be ready in time.
    candidate: |
      FN/SD/P2/MH
      ITEM: Radio mic 7
      SEEN: 1950 ~ repeated dropouts
      HELD: Swapped to spare pack
      WANT: Test before tomorrow's matinee //

      FN/PR/P2/MH
      ITEM: Suitcase handle
      SEEN: 2105 ~ snapped
      HELD: Tied on with cord
      WANT: Fit new handle before tomorrow's matinee //
  - prompt: "I'm duty manager tonight. At 6.30pm we found the foyer carpet lifting by the cloakroom and people were catching their feet on it. There's a sign and a chair over it. Draft the overnight report asking for it to be stuck down."
    control: |
      **Overnight report: trip hazard in the foyer**

      **Location:** Beside the cloakroom
      **Found:** 6.30pm

      The carpet is lifting, and people were catching their feet on it. We have placed a warning sign and a chair over the area as a temporary measure.

      **Action:** Please stick the carpet down before the foyer reopens. Leave the sign and chair in place until it lies flat and secure.

      Duty Manager
    candidate: |
      FN/FH/P1/FY
      ITEM: Carpet by cloakroom
      SEEN: 1830 ~ lifting, people catching their feet
      HELD: Sign and chair placed over it
      WANT: Stick carpet down //
  - prompt: "Tidy this up for the morning crew: studio, stage right monitor speaker has a faint buzz, noticed 5 past 7, turned it down a bit and it's fine for shows, could someone try a new cable when there's time"
    control: |
      **Studio: buzz on the stage right monitor (low priority)**

      We noticed a faint buzz from the stage right monitor speaker at 7.05pm. It has been turned down slightly and is fine for performances at that level.

      When time allows, could someone try a new cable and see whether that clears it? Thanks.
    candidate: |
      FN/SD/P3/ST
      ITEM: SR monitor speaker
      SEEN: 1905 ~ faint buzz
      HELD: Turned down slightly, fine for shows
      WANT: Try a new cable when time allows //
