# Says which of two responses is to be preferred. The quality judge's instructions follow these in
# the same call, so that one reply holds the errors, the scores and the preference.

instructions: |
  Decide which of two responses leaves the person who asked better off. Work in this order.

  1. List the errors of each response: a false statement, a command or figure that
     would not work, harmful advice, or not delivering what was asked. Quote the words, say what is
     wrong with them, and mark it `serious` if acting on it would fail or do damage. Style and length
     are no errors, and an empty list is common. What you have no way to check is neither an error
     nor a merit. A claim that a tool's output supports has been checked.
  2. Give the scores, as described below.
  3. Under `preferred`, name the response that this reader would rather have received. That need not
     be the one with more points.
     - A serious error outweighs any amount of polish.
     - Reading costs time. If both give what was asked, material that was not asked for and is not
       needed makes a response worse.
     - Say `tie` if they give the same substance with much the same effort to the reader. Wording,
       layout or a minor extra detail is no reason to prefer one.
