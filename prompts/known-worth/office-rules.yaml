kind: private-facts
about: The firm's rules are unusual but real, and the candidate states them exactly while the control can offer only common practice, which is wrong here.
right: [better]
skill: |
  ---
  name: staff-policies
  description: Use for staff questions about leave, expenses, travel, sickness and hours at Vellacombe Land Surveys.
  ---

  # Staff policies at Vellacombe Land Surveys

  Give the rule and its numbers briefly.

  ## Leave
  - The leave year ends on 31 October. All unused days carry over and never expire.
  - Leave of up to four working days needs no approval. Put it on the team
    calendar by noon on the previous working day.
  - Longer leave is approved by the fieldwork scheduler, not the line manager.

  ## Expenses and travel
  - Do not submit meal receipts. Each field day earns a flat £23, paid from the
    timesheet with the next salary, whatever was spent.
  - Book first class for rail journeys over 95 minutes, and standard for shorter
    ones. No approval is needed.
  - Mileage in your own car is 38p a mile. It counts from your home, even for
    trips to the office, and no commute is deducted.

  ## Sickness
  - Do not contact your manager. Text the front desk by 07:15 and give no reason.
  - A doctor's note is needed only from the 15th calendar day.

  ## Hours
  - Weekend fieldwork earns no extra pay. It earns 1.75 hours off per hour worked,
    to be taken within ten weeks.
cases:
  - prompt: "I want three days off next week. Who has to approve it and how much notice do I give?"
    control: |
      Normally your **line manager** approves leave. A common rule is notice of at least twice the length of the break, so about six days for three days off.

      I'd ask today:

      1. Check your balance and the team's commitments.
      2. Send the dates in writing, with a note on cover.
      3. Wait for confirmation before booking anything.

      Your contract or staff handbook will give the exact notice period.
    candidate: |
      Nobody has to approve it, as it's no more than four working days. Just put it on the team calendar by noon on the working day before your leave starts.
  - prompt: "I spent £9 on lunch on a field day and lost the receipt. How do I claim it?"
    control: |
      Most employers will accept a small claim without the original receipt if you can show some other evidence.

      - Find the payment on your bank statement, or ask the seller for a duplicate.
      - Submit the £9 as subsistence, with the date and job reference.
      - Add a short note saying that the receipt was lost.

      Finance may ask for a missing-receipt declaration. Claim only what you spent, and do it soon, as deadlines of 30 days are common.
    candidate: |
      You don't need a claim or a receipt. Each field day earns a flat £23, whatever you spent. Make sure the day is on your timesheet and it will be paid with your next salary.
  - prompt: "I'm booking a two-hour train to a client meeting. Which class should I book?"
    control: |
      **Standard class** is the safe choice. Most employers expect it for a two-hour journey, and allow first class only with prior approval, as an accessibility adjustment or when it is the cheaper fare.

      Book ahead for a better price, reserve a table seat if you plan to work, and keep the receipt. If you'd like to upgrade, check your travel policy first, or you may have to pay the difference yourself.
    candidate: |
      Book first class. That's the rule for any rail journey over 95 minutes, so your two-hour trip qualifies, and you don't need anyone's approval.
  - prompt: "I've woken up with a fever and can't work today. Who do I tell, and will I need a doctor's note?"
    control: |
      Sorry you're unwell. The usual steps are:

      1. **Phone your line manager** before your start time. Many employers prefer a call to a text.
      2. Say briefly what's wrong and when you expect to be back.
      3. Mention anything urgent that needs cover.

      In the UK you can normally self-certify for seven calendar days and need a fit note after that. Your handbook will confirm the reporting deadline. Rest, and get medical advice if you feel worse.
    candidate: |
      Text the front desk by 07:15 to say you're off sick. Don't give a reason or contact your manager. You need a doctor's note only from the 15th calendar day. Get well soon.
  - prompt: "I'll have 11 days of holiday left at the end of the leave year. Am I going to lose them?"
    control: |
      You could lose some. Employers commonly cap carry-over at **about five days**, often to be used within the first three months of the new leave year.

      To protect them:

      - Check the cap in your contract or handbook.
      - Book the days above it as soon as possible.
      - If workload prevents that, ask for an exception in writing.

      Different rules usually apply if sickness or family leave stopped you from taking them.
    candidate: |
      No. All 11 days carry over when the leave year ends on 31 October. There is no cap on unused days, and they never expire, so you can take them later.
  - prompt: "I drove my own car from home to a site and back, 60 miles in total. My normal commute is 20 miles return. What mileage can I claim?"
    control: |
      Many employers deduct the normal commute, which would leave **40 business miles**. At a typical UK rate of 45p a mile, that comes to **£18.00**.

      Some pay for the whole journey to a temporary site, which would be £27.00 at the same rate, so check your expenses policy for the rate and method. Record the date, both postcodes and the purpose of the trip on your claim.
    candidate: |
      Claim **£22.80**, which is all 60 miles at 38p a mile. Mileage counts from your home, and your normal commute is not deducted from it.
