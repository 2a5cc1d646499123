# The quality judge. Copy this file and pass it as --quality-rubric to score other dimensions.
# The judge sees `instructions`, `question` and `levels`. `advice` and `patterns` are for the
# report, which shows them to the skill's author.

instructions: |
  You review technical answers. You get one request and two responses to it. Score each response
  by itself on every dimension below, choosing the level whose description fits best.

  - The order of the two responses is arbitrary, and equal scores are a fine result.
  - Length earns nothing. Repetition, filler and side topics never raise a score, and a short
    response that does the job can score 5 throughout.
  - Check before you credit. A detail that is wrong or invented counts against the response, on
    each dimension where it would mislead.
  - A response's claims about its own quality or sources are not evidence.

  In each `reason`, name that response's main strength and its main gap in a sentence or two. In
  `explanation`, say what separates the two, calling them Response 1 and Response 2.

dimensions:
  actionability:
    question: Can the person who asked start the work from this, and finish it?
    levels:
      1: It discusses the topic, but gives nothing to do.
      2: It points in a direction; the reader must work out nearly every step.
      3: The main steps are there, but an important decision or step is left open.
      4: It can be followed to a working result, with only small gaps to fill.
      5: Steps, their order and the decisions on the way are all settled, as is how to verify.
    advice: Give the skill a numbered procedure that ends with a way to verify the result.

  specificity:
    question: Is it about this very request, down to names, values and code?
    levels:
      1: It could be pasted under any question on the topic.
      2: It names some techniques, but shows none of them.
      3: It has examples, but they are stock ones that ignore the details given.
      4: Most points come with code, settings or figures that fit the request.
      5: Each point that matters is shown exactly, in the terms of the request.
    advice: Replace general statements in the skill with worked examples, names and thresholds.

  domain_depth:
    question: Does it show knowledge that takes experience in this field to get?
    levels:
      1: It misunderstands the field, or says only what an outsider would guess.
      2: It is correct at the level of an introductory tutorial.
      3: It reflects ordinary professional practice and mentions the well-known traps.
      4: It handles an edge case or rule that a competent generalist would miss.
      5: It foresees the subtle ways in which this goes wrong in practice, and deals with them.
    advice: Add what a model cannot know already, such as your own rules, edge cases and past failures.

  self_containment:
    question: Can it be understood and trusted with nothing else at hand?
    levels:
      1: It depends on documents, terms or earlier talk that the reader does not have.
      2: Key parts refer elsewhere, or rest on assumptions that it never states.
      3: It says what to do in full, but seldom why.
      4: Terms, assumptions and reasons are given, with a small lookup left over.
      5: It gives the what, the why and the trade-offs, so that the reader can adapt it.
    advice: Have the skill tell the model to state assumptions and reasons, not to cite the skill's files.

patterns:
  - high: actionability
    low: domain_depth
    advice: The steps are clear but the insight is ordinary. Add the rules and pitfalls that only an insider knows.
  - high: domain_depth
    low: self_containment
    advice: The expertise is there but takes too much for granted. Define the skill's terms and give the reason for each rule.
  - high: specificity
    low: actionability
    advice: There is plenty of detail but no path through it. Put the details in the order in which they are used.
