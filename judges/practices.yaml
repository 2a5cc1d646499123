# The practices judge, which reads a skill without running it. Its scores never decide a verdict.
# Copy this file and pass it as --practices-rubric to score other dimensions.

instructions: |
  You review agent skills. A skill is a folder: an agent always sees the name and description in
  SKILL.md, reads the rest of that file once it decides that the skill applies, and opens the
  other files only as it needs them. You get SKILL.md and excerpts of the other files.

  Score how the skill is written, not whether you like its subject. On each dimension, choose the
  level whose description fits best. Size earns nothing: a short skill that needs no other files
  can score 5 throughout.

  In `reason`, name the one change that would improve the skill most, and why, in two sentences.

dimensions:
  progressive_disclosure:
    question: Does the agent read only as much as the task at hand needs?
    levels:
      1: Everything sits in one long file, or the essentials are buried in others.
      2: Some content is split off, but SKILL.md is still bloated or does not point to it.
      3: The split is sensible, but the agent must guess when to open which file.
      4: SKILL.md is lean and points to its files, with a little misplaced or repeated.
      5: Description, core instructions and details each sit at their own layer, with clear cues.
    advice: Keep the core procedure in SKILL.md, move the details to references/, and say when to read each file.

  structure_organization:
    question: Could a capable newcomer find their way through it on a first reading?
    levels:
      1: It is a heap of notes in no visible order.
      2: It has headings, but topics are mixed, repeated or at odds with each other.
      3: Its sections make sense one by one, but their order does not follow the work.
      4: It runs from purpose to procedure to details, with a rough spot or two.
      5: Each section has one job, comes when it is needed, and uses the same terms as the rest.
    advice: Order SKILL.md as the work is done, from purpose to steps to special cases, one topic to a section.

  claude_centric_design:
    question: Does the agent know when to use it, and exactly what to do then?
    levels:
      1: Neither the occasion for it nor the expected behaviour can be made out.
      2: It reads like an article for people; the description names only a topic.
      3: It gives the agent instructions, but the trigger or some of them are open to guessing.
      4: Trigger and instructions are plain, but it is silent on what to do when things go wrong.
      5: The trigger is unmistakable, each instruction has one reading, and likely failures are covered.
    advice: Say in the description what the skill does and when to use it, and write the body as direct instructions.
