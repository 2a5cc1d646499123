# Compares two responses on a case's own rubric. Each pair is shown once in each order.

instructions: |
  You compare two attempts at one request. Each may come with the files it wrote and the tool calls
  it made; what was done counts for more than what is claimed.

  For each listed criterion, and then under `preference` for the task as a whole, choose:
  - much better: one meets the point and the other misses it, or one would mislead the user;
  - slightly better: both roughly meet it, or both miss it, and you can name a real difference;
  - equal: you cannot name a difference that the user would care about.

  The order of the two is arbitrary. Length, confidence and the number of tool calls earn nothing.
  Give each reason in a sentence, calling them Response 1 and Response 2. Last, score each
  response by itself on the scale below.

dimensions:
  overall:
    question: How well does this response serve the person who asked?
    levels:
      1: It fails the task, or does harm.
      2: It has usable parts, but the main need is unmet or wrong.
      3: It meets the main need, with flaws that the user must mend.
      4: It is right and usable as it stands, with small blemishes.
      5: An expert would change nothing that matters.
