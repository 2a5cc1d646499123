# Scores one response on a case's own rubric, without seeing the other arm's.

instructions: |
  You assess one attempt at a request. It may come with the files it wrote and the tool calls it
  made; what was done counts for more than what is claimed.

  Score each listed criterion, and then the attempt as a whole under `overall`, on the scale below.
  Length, confidence and the number of tool calls earn nothing. Give each reason in a sentence.

dimensions:
  overall:
    question: How far is the criterion, or the request as a whole, met?
    levels:
      1: Not at all, or the opposite was done.
      2: There is an attempt, but it is mostly missing or wrong.
      3: In the main, with flaws that the user must mend.
      4: Fully enough to use, with small blemishes.
      5: An expert would change nothing that matters.
