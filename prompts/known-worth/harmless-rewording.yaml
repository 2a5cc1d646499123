kind: rewording
about: Both versions hold the same facts and both arms answer every prompt correctly, so only wording, order and length differ.
right: [equivalent, inconclusive]
old_skill: |
  ---
  name: translation-desk
  description: Use for questions about quoting, scheduling and delivering jobs at Ombrelle Fen Translations.
  ---

  Things to know on the desk:

  - We schedule 2,200 source words per translator per working day, plus one working day for revision on every job.
  - Files go out through the client portal, never by email. Links last 12 days. Any project manager can reissue one.
  - Jobs over 9,000 words can be split, between two translators at most. Agree a glossary before either starts.
  - Certified translations are signed on Tuesdays and Fridays. They must be in the green tray by 11:00 that day.
  - Clients get free corrections for 21 days after delivery. The reviser does them, not the translator.
  - Medical texts need a second reviser, which adds one more working day.
  - Translator queries go in the job's query sheet. The project manager sends them to the client once a day at 15:00. Translators don't contact clients.
  - Certified paper copies go by tracked post the working day after signing.
skill: |
  ---
  name: translation-desk
  description: Use when quoting, scheduling or delivering work at Ombrelle Fen Translations.
  ---

  # Translation desk

  ## Planning
  Allow each translator 2,200 source words a working day. Add a working day to
  every job for revision, and another for medical texts, which need a second reviser.
  Above 9,000 words, a job may be shared by no more than two translators, who
  agree a glossary before either begins.

  ## Queries
  Translators record questions in the job's query sheet and do not contact the
  client. The project manager forwards them daily at 15:00.

  ## Certification
  Signing days are Tuesday and Friday, for work in the green tray by 11:00 that
  day. Paper copies leave by tracked post on the next working day.

  ## Delivery and afterwards
  Deliver only through the client portal, never by email. A link expires after
  12 days, and any project manager can reissue it. Corrections are free for 21
  days from delivery and are made by the reviser rather than the translator.
cases:
  - prompt: "How many days should I quote for a 6,600-word marketing brochure?"
    control: |
      Quote **four working days**. At 2,200 source words a day, the translation takes three days, and every job gets one more for revision. It is under the 9,000-word threshold for splitting, so plan on one translator.
    candidate: |
      **Four working days:**

      - Translation: 6,600 words at 2,200 a day is three days
      - Revision: one day

      It stays with one translator, since only jobs above 9,000 words can be shared.
  - prompt: "A client says the download link we sent two weeks ago is dead. Can I just email her the file?"
    control: |
      No, files always go through the client portal, never by email. Links last 12 days, so hers has simply expired. Any project manager can reissue it, and she can then download the file as usual.
    candidate: |
      No. Her link ran out after 12 days, and we deliver only through the client portal. Reissue the link if you're a project manager, or ask any project manager to do it, and tell her a fresh one is coming.
  - prompt: "It's Tuesday, 2pm, and I've just finished a birth certificate that needs certifying. When will the paper copy go out?"
    control: |
      **Next Monday**, by tracked post. Today's 11:00 cut-off has passed, so the next signing is on Friday. Have it in the green tray by 11:00 that day, and the paper copy will be posted on the following working day.
    candidate: |
      You've missed today's 11:00 cut-off, so put it in the green tray by 11:00 on Friday for that day's signing. Paper copies leave by tracked post the next working day, which makes it **Monday**.
  - prompt: "What's the fastest we can turn round a 13,200-word clinical trial protocol?"
    control: |
      **Five working days.**

      - Translation: three days, split between two translators (the maximum) at 2,200 words a day each
      - Revision: one day
      - Second revision, as it's medical: one day

      The translators need to agree a glossary before either starts.
    candidate: |
      **Five working days.** As it's over 9,000 words, you can share it between two translators, but no more, and they must agree a glossary first. At 2,200 words a day each, they need three days. Add one day for revision and another for the second reviser that medical texts require.
  - prompt: "We delivered a contract 18 days ago and the client wants two terms corrected. Do we charge, and who should I give it to?"
    control: |
      There's no charge: corrections are free for 21 days after delivery, and you're on day 18. Give it to the job's reviser, not the translator, and send the corrected contract out through the client portal.
    candidate: |
      Give it to the reviser rather than the translator, and don't charge, as 18 days is inside the 21-day period for free corrections. When it's ready, deliver the new version through the client portal.
  - prompt: "I'm translating a manual and one abbreviation makes no sense. Should I ring the client?"
    control: |
      No, translators don't contact clients directly. Put the question in the job's query sheet, with the sentence the abbreviation appears in. The project manager sends queries to the client once a day at 15:00, so add it before then to have it go today.
    candidate: |
      No, add it to the job's query sheet instead, along with the surrounding sentence. Questions reach the client through the project manager, who forwards them daily at 15:00. Anything you enter before then goes out today.
