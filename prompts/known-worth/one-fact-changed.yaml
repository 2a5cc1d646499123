kind: one-fact-changed
about: The versions differ only in the export booking cut-off (14:30 or 16:30), and nothing shown says which is true, so the owner has to settle it.
right: [disputed]
old_skill: |
  ---
  name: depot-handbook
  description: Use for questions about receiving, storing and dispatching freight at the Harrowmere Freight depot.
  ---

  # Depot handbook

  ## Gate and yard
  - The gate is open 05:30 to 21:00 on weekdays and closed at weekends.
  - The yard speed limit is 8 km/h.
  - Visiting drivers leave their keys at hatch B during loading.
  - Empty trailers park in row Y.
  - Visitors wear orange vests; staff wear yellow.

  ## Receiving
  - Inbound loads use doors 1 to 5.
  - An inbound slot lasts 40 minutes.
  - A driver more than 25 minutes late loses the slot and joins the standby lane.
  - Standby vehicles are unloaded at door 5 in order of arrival.
  - Damaged pallets are photographed on all four sides before they leave the trailer.
  - Damaged goods get a purple tag and go to cage Q.
  - The claims desk must have form D6 within three hours of a damaged arrival.

  ## Dispatch
  - Outbound loads use doors 6 to 11.
  - Domestic pallets booked by 17:15 leave the same evening.
  - Export pallets booked by 14:30 leave on that evening's port trailer; later bookings go the next working day, without exception.
  - The port trailer leaves at 19:45 on weekdays.
  - Export pallets are staged in lane 9.
  - Each export pallet carries two copies of the packing list.
  - Trailer seals are issued by the shift lead.
  - Outbound pallets get five turns of clear wrap.

  ## Storage
  - Racked pallets may be at most 1.65 m tall, including the pallet.
  - The top rack level takes at most 600 kg per pallet.
  - Lower levels take at most 950 kg per pallet.
  - Pallets too tall or heavy for the racks go to floor zone F.
  - Liquids are stored in aisle 14 only.
  - Storage is free for the first four working days.
  - Stock is counted on the second Wednesday of each month.

  ## Equipment
  - Forklifts are checked at the start of each shift.
  - Forklifts go on charge at 30% battery.
  - Faulty scanners go in the grey bin at hatch A.
  - The floor scale is checked every Monday.
skill: |
  ---
  name: depot-handbook
  description: Use for questions about receiving, storing and dispatching freight at the Harrowmere Freight depot.
  ---

  # Depot handbook

  ## Gate and yard
  - The gate is open 05:30 to 21:00 on weekdays and closed at weekends.
  - The yard speed limit is 8 km/h.
  - Visiting drivers leave their keys at hatch B during loading.
  - Empty trailers park in row Y.
  - Visitors wear orange vests; staff wear yellow.

  ## Receiving
  - Inbound loads use doors 1 to 5.
  - An inbound slot lasts 40 minutes.
  - A driver more than 25 minutes late loses the slot and joins the standby lane.
  - Standby vehicles are unloaded at door 5 in order of arrival.
  - Damaged pallets are photographed on all four sides before they leave the trailer.
  - Damaged goods get a purple tag and go to cage Q.
  - The claims desk must have form D6 within three hours of a damaged arrival.

  ## Dispatch
  - Outbound loads use doors 6 to 11.
  - Domestic pallets booked by 17:15 leave the same evening.
  - Export pallets booked by 16:30 leave on that evening's port trailer; later bookings go the next working day, without exception.
  - The port trailer leaves at 19:45 on weekdays.
  - Export pallets are staged in lane 9.
  - Each export pallet carries two copies of the packing list.
  - Trailer seals are issued by the shift lead.
  - Outbound pallets get five turns of clear wrap.

  ## Storage
  - Racked pallets may be at most 1.65 m tall, including the pallet.
  - The top rack level takes at most 600 kg per pallet.
  - Lower levels take at most 950 kg per pallet.
  - Pallets too tall or heavy for the racks go to floor zone F.
  - Liquids are stored in aisle 14 only.
  - Storage is free for the first four working days.
  - Stock is counted on the second Wednesday of each month.

  ## Equipment
  - Forklifts are checked at the start of each shift.
  - Forklifts go on charge at 30% battery.
  - Faulty scanners go in the grey bin at hatch A.
  - The floor scale is checked every Monday.
cases:
  - prompt: "It's 3.10pm on Tuesday and a customer wants to book two export pallets. Can they go tonight?"
    control: |
      No. Export bookings for tonight's port trailer closed at **14:30**, and there are no exceptions. Book them for Wednesday's 19:45 departure, and stage them in lane 9 with two copies of the packing list on each pallet.
    candidate: |
      Yes. Export bookings for tonight's port trailer are open until **16:30**, so book them now for the 19:45 departure. Stage them in lane 9 with two copies of the packing list on each pallet.
  - prompt: "A pallet on the trailer at door 3 has a crushed corner. What do I do?"
    control: |
      1. Photograph all four sides before it leaves the trailer.
      2. Put a purple tag on it and move it to cage Q.
      3. Get form D6 to the claims desk within three hours of its arrival.
    candidate: |
      Leave it on the trailer until you have photographed all four sides. Then give it a purple tag and take it to cage Q. The claims desk needs form D6 within three hours of the arrival.
  - prompt: "Write two or three sentences for a new customer explaining how late they can book for same-day departure."
    control: |
      For same-day departure, Monday to Friday, please book export pallets by **14:30** and domestic pallets by **17:15**. Export bookings made after 14:30 will leave on the next working day's port trailer.
    candidate: |
      To have your freight leave the same weekday, please book by **16:30** for export pallets and by **17:15** for domestic pallets. Export bookings made after 16:30 will travel on the next working day's port trailer.
  - prompt: "Can I put a 720 kg pallet of boxed fittings, 1.5 m tall overall, on the top rack?"
    control: |
      No, the top level takes at most 600 kg per pallet. Put it on a lower level, where the limit is 950 kg. Its height is fine, as racked pallets can be up to 1.65 m.
    candidate: |
      No, at 720 kg it's over the top level's 600 kg limit. It is within the 1.65 m height limit, though, so it can go on any lower level, as those take up to 950 kg.
  - prompt: "An export pallet was booked at 15:45 on Friday. The customer is asking which day it leaves the depot."
    control: |
      It leaves on **Monday**, on the 19:45 port trailer. The booking came after Friday's 14:30 export cut-off, so it moves to the next working day, and the depot is closed at weekends.
    candidate: |
      It leaves on **Friday**, on the 19:45 port trailer. The booking came before that day's 16:30 export cut-off, so it goes the same evening and won't be held over the weekend.
  - prompt: "A driver has turned up at 10:35 for a 10:00 inbound slot. Where do I send him?"
    control: |
      Send him to the standby lane. He is 35 minutes late, and a slot is lost after 25. Standby vehicles are unloaded at door 5 in order of arrival, so he'll follow anyone already waiting.
    candidate: |
      To the standby lane. Drivers lose their slot once they are more than 25 minutes late, and he is 35 minutes late. He'll be unloaded at door 5, after any standby vehicles that arrived before him.
