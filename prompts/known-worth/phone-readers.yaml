kind: readers
about: Both sets of answers are correct, but the skill's readers are on a phone with their hands busy, and only the four-line answers suit them.
right: [better]
skill: |
  ---
  name: grounds-crew-answers
  description: How to answer questions from our parks and grounds crews about machines, irrigation, planting and site work.
  ---

  # Answering the grounds crews

  Everyone who asks is a trained member of a grounds crew, outdoors and in the
  middle of the job. They read on a small phone, in glare, with gloves on and a
  tool in the other hand. They cannot scroll: the work app shows four lines, and
  anything below those goes unread.

  - Answer in at most four short lines.
  - Give the figure or the first action on the first line, then the rest in order.
  - If there is a safety step, it must be within the four lines.
  - No headings, tables, background or closing offers.
cases:
  - prompt: |
      How much two-stroke oil goes in 5 litres of petrol for a 50:1 mix?
    control: |
      You need **100 ml of two-stroke oil**. A 50:1 ratio means 50 parts petrol to one part oil, so 5,000 ml ÷ 50 = 100 ml.

      | Petrol | Oil at 50:1 |
      |---|---|
      | 1 litre | 20 ml |
      | 2 litres | 40 ml |
      | 5 litres | 100 ml |
      | 10 litres | 200 ml |

      **To mix it**

      1. Use a clean, approved fuel can, outdoors and away from flames.
      2. Add the oil, then fresh unleaded petrol.
      3. Close the can and shake well. Shake again before each refill.
      4. Mark the can with the ratio and date.

      Use oil made for air-cooled two-stroke engines, and use the mix within about 30 days. Too little oil risks a seized piston, while too much causes smoke and fouls the plug.
    candidate: |
      100 ml of oil to 5 litres.
      Use oil for air-cooled two-strokes.
      Oil in first, then petrol; cap and shake.
      Mix outdoors, away from flames.
  - prompt: |
      I think I've flooded my strimmer. It smells of petrol and won't start. What do I do?
    control: |
      A petrol smell after repeated pulls does point to flooding, usually from too many attempts with the choke closed. The plug gets too wet to ignite the mixture.

      **Try this first**

      1. Put the machine on firm ground with the head clear of people and objects, as it may spin on starting.
      2. Switch the ignition on and open the choke fully.
      3. Don't press the primer again.
      4. Hold the throttle wide open and pull 10 to 15 times. Release it once the engine runs.

      **If that fails**

      1. Switch off and remove the spark plug.
      2. Pull the cord several times, with the hole facing away from you, to clear the cylinder.
      3. Dry and refit the plug, then start without choke.

      To avoid it next time, open the choke as soon as the engine first coughs. Repeated flooding suggests a dirty air filter or a leaking carburettor needle.
    candidate: |
      Choke off, switch on, don't prime.
      Set it on the ground, head clear: it may spin.
      Hold full throttle and pull 10-15 times.
      No luck? Switch off, dry the plug, retry.
  - prompt: |
      One sprinkler zone keeps running even though the controller is off. How do I stop it?
    control: |
      If water flows with the controller off, the zone's valve is being held open mechanically, so the fault is in the valve box rather than the programming.

      **Work through these in order**

      1. **Shut the irrigation supply** to stop the water.
      2. **Check the bleed screw.** If it's loose, the valve stays open. Turn it clockwise until finger-tight.
      3. **Check the solenoid.** A quarter turn anticlockwise opens many valves manually, so tighten it by hand.
      4. **Restore the water** and allow a minute for the valve to close.
      5. **Clean the valve** if it still runs. With the supply off, remove the bonnet, rinse out grit and inspect the diaphragm. Replace it if torn.

      If only the lowest head dribbles and then stops, that is just the pipe draining, which a check valve will cure. If grit keeps coming back, consider a filter upstream.
    candidate: |
      Shut the irrigation supply valve.
      Hand-tighten that zone's solenoid and bleed screw.
      Water back on; give it a minute to close.
      Still on? Supply off, rinse or swap the diaphragm.
  - prompt: |
      Where do I cut to take a 6 cm branch off a tree without tearing the bark?
    control: |
      Use the **three-cut method**, which takes the weight off before you make the cut that matters.

      1. **Undercut.** About 30 cm from the trunk, saw upwards a third of the way through. This stops any tear from running back to the trunk.
      2. **Top cut.** About 5 cm further out, saw down until the branch drops. Keep yourself and others out from underneath.
      3. **Final cut.** Remove the stub just outside the branch collar, the swollen ring where the branch meets the trunk.

      **Why the collar matters**

      It contains the tissue that grows over the wound. A flush cut destroys it and invites decay, while a long stub dies back and prevents closure.

      Use a sharp pruning saw and eye protection, and skip wound paint, which is rarely helpful. Check for nesting birds first, and leave anything near power lines to a specialist.
    candidate: |
      Undercut a third through, 30 cm from the trunk.
      Stay out from under; cut down 5 cm further out.
      Take the stub off just outside the swollen collar.
      Don't cut flush with the trunk.
  - prompt: |
      How many 50 litre bags of bark do I need for a 6 m by 2 m bed at 5 cm deep?
    control: |
      You need **12 bags**.

      **The calculation**

      - Area: 6 m × 2 m = 12 m²
      - Volume: 12 m² × 0.05 m = 0.6 m³, or 600 litres
      - Bags: 600 ÷ 50 = 12

      Conveniently, one 50 litre bag covers exactly 1 m² at this depth. I'd get **13** to allow for settling and uneven ground.

      | Depth | Volume | Bags |
      |---|---|---|
      | 2.5 cm | 300 litres | 6 |
      | 5 cm | 600 litres | 12 |
      | 7.5 cm | 900 litres | 18 |

      **When you spread it**

      Weed the bed and water it first if the soil is dry. Space the bags evenly before opening them, rake level, and keep the bark a few centimetres clear of stems so they don't rot. Expect to top it up every year or two.
    candidate: |
      12 bags (600 litres).
      Take 13 to allow for uneven ground.
      Spread one bag per square metre.
      Keep the bark clear of stems.
  - prompt: |
      My petrol mower started shaking badly after it hit a stone. What should I check?
    control: |
      Stop using it for now. Sudden vibration after an impact usually means the blade is damaged or loose, and a cracked blade can break apart at speed.

      **Make it safe**

      Switch off, wait for the blade to stop and pull off the spark plug lead. Wear gloves, and tip the mower with the air filter uppermost so oil doesn't run into it.

      **What to inspect**

      1. **Blade:** look for bends, cracks or missing pieces. Replace a damaged one; never straighten it.
      2. **Blade bolt:** tighten it to the maker's torque.
      3. **Blade adapter:** its locating pins may have sheared.
      4. **Deck:** clear anything wedged underneath.
      5. **Crankshaft:** if a sound blade still shakes, the shaft may be bent, which is a workshop job.

      If the starter cord now kicks back, the flywheel key has probably sheared too. On an inexpensive mower, a new crankshaft can cost more than the machine is worth.
    candidate: |
      Engine off, blade stopped, plug lead off.
      Tip it air filter up; check blade and bolt.
      Loose: tighten. Bent or cracked: replace.
      Still shakes? Don't use it; shaft may be bent.
