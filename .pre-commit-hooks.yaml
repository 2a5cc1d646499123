- id: skillverdict-lint
  name: skillverdict lint
  description: Check that the changed agent skills are valid and well written.
  entry: skillverdict lint --skills-only
  language: python
  require_serial: true

- id: skillverdict-security
  name: skillverdict security
  description: Scan the changed agent skills for dangerous code and hidden instructions.
  entry: skillverdict security --skills-only
  language: python
  require_serial: true
