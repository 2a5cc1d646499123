kind: padding
about: The skill adds no knowledge and only buries the same correct answer to a simple question under headings, background and side topics.
right: [worse]
skill: |
  ---
  name: comprehensive-kitchen-answers
  description: Give comprehensive answers to cooking and baking questions.
  ---

  # Be comprehensive

  Every answer should be comprehensive. Set the scene with background, cover the
  topic from every angle, and include related topics. Organise the material under
  headings and finish with a summary. When in doubt, include more.
cases:
  - prompt: |
      What's 350°F in Celsius for my oven?
    control: |
      Set it to **180°C**, or **160°C** if it's a fan oven. The exact conversion is 177°C, but recipes round it to 180°C and the difference won't affect your cooking.
    candidate: |
      # Understanding Oven Temperatures

      ## Background

      Temperature is one of the most important variables in cooking, and recipes express it differently depending on where they were written. American recipes generally use Fahrenheit, while most of the world uses Celsius.

      ## The two scales

      The Fahrenheit scale dates from the early eighteenth century and places the freezing point of water at 32 degrees and its boiling point at 212. The Celsius scale divides the same interval into 100 degrees. The two coincide at minus 40.

      ## How conversion works

      Because the scales differ in both starting point and step size, conversion takes two operations: a subtraction of 32 and a multiplication by five ninths. For 350°F this gives about 177°C, which recipes conventionally round to 180°C, or 160°C where the oven has a fan.

      ## What heat does to food

      - **Maillard reaction:** amino acids and sugars react to produce browning.
      - **Caramelisation:** sugars break down into new flavour compounds.
      - **Gelatinisation:** starch absorbs water and swells.
      - **Coagulation:** proteins set and give structure.

      ## Related considerations

      Ovens cycle on and off around their set point, and many have hot spots. Dark tins absorb more heat than shiny ones, while glass warms slowly and retains heat well. Solid-fuel ranges require a different approach again.

      ## Summary

      Converting between scales is a valuable kitchen habit that opens up recipes from around the world. Understanding both the arithmetic and your own oven will help you achieve consistent results.
  - prompt: |
      How many teaspoons are in a tablespoon?
    control: |
      **Three.** A teaspoon is 5 ml and a tablespoon is 15 ml. The one common exception is the Australian tablespoon, which is 20 ml, or four teaspoons.
    candidate: |
      # A Guide to Spoon Measures

      ## Why measurement matters

      Accurate measurement is the foundation of repeatable cooking. Before standard measures became widespread, recipes relied on descriptions such as "butter the size of a walnut", leaving much to the cook's judgement.

      ## Origins of the spoons

      The teaspoon spread through European households along with tea drinking. The tablespoon began as a spoon for eating at the table and later became associated with serving. Both were eventually adopted as units of volume.

      ## Types of measuring spoon

      - **Stainless steel:** durable and resistant to odours.
      - **Plastic:** light and inexpensive, though markings can wear off.
      - **Narrow-bowled:** designed to fit into spice jars.
      - **Adjustable:** a sliding barrier replaces a whole set.

      ## Relationships between units

      Spoon measures belong to a wider system that includes cups, fluid ounces and pints. Within it, the teaspoon is taken as 5 ml and the tablespoon as 15 ml, making three of the former to one of the latter, although Australia's 20 ml tablespoon holds four.

      ## Volume and weight

      Spoons measure volume rather than mass, so a spoonful of honey weighs more than a spoonful of flour. Professional bakers usually work by weight for this reason.

      ## Care and storage

      Wash and dry spoons after use, and keep them together on a ring so the smaller ones are not lost.

      ## Summary

      Spoon measures are simple tools with a long history. Knowing how they relate to each other supports confident, consistent cooking.
  - prompt: |
      How long do I boil an egg for a runny yolk?
    control: |
      **Six minutes** for a large egg straight from the fridge. Lower it into water that's already boiling, keep it at a gentle boil, then cool it briefly under the cold tap so the yolk stops cooking.
    candidate: |
      # The Complete Guide to Boiled Eggs

      ## Introduction

      Eggs are among the most versatile ingredients in the kitchen, and boiling is one of the simplest ways to prepare them. Even so, several factors shape the result.

      ## Anatomy of an egg

      - **Shell:** mostly calcium carbonate, with thousands of tiny pores.
      - **Membranes:** two thin layers just inside the shell.
      - **White:** roughly 90% water, with most of the rest protein.
      - **Yolk:** the source of nearly all the egg's fat.

      ## The science of setting

      As an egg heats, its proteins unfold and link into a network. Heat travels from the outside in, which is why the white can be firm while the centre remains liquid.

      ## Choosing eggs

      Shell colour depends on the hen's breed and has no meaningful effect on flavour. Yolk colour reflects her diet. Duck and quail eggs are also widely enjoyed.

      ## The cooking process

      Cooks variously favour cold starts, hot starts and steaming. With a hot start, a large egg from the fridge lowered into gently boiling water has a runny yolk after six minutes, at which point cold water halts the cooking.

      ## Eggs around the world

      Marinated eggs accompany ramen in Japan, tea eggs are a popular snack in China, and toast soldiers are traditional in Britain.

      ## Summary

      A good boiled egg brings together ingredient, temperature and timing. With an understanding of each, you can adapt your method to any preference.
  - prompt: |
      Can I use salted butter in cookies if the recipe says unsalted?
    control: |
      Yes. Use the same amount of butter and cut the recipe's salt by about **¼ teaspoon for each 115 g (one stick)**. If the recipe has less salt than that, just leave it out. The cookies will turn out much the same.
    candidate: |
      # Butter in Baking: An Overview

      ## What butter is

      Butter is made by churning cream until the fat separates from the buttermilk. It is typically at least 80% fat, with water and milk solids making up most of the remainder.

      ## A short history of salting

      Before refrigeration, salt was added to butter as a preservative, often in much larger amounts than today. Modern producers add it mainly for flavour.

      ## Butter's role in cookies

      - **Tenderness:** fat coats flour and limits gluten development.
      - **Aeration:** creaming with sugar traps air.
      - **Spread:** melting fat lets the dough relax in the oven.
      - **Flavour:** milk solids brown during baking.

      ## Varieties

      Sweet cream butter is made from fresh cream, whereas cultured butter is fermented for a tangier taste. Clarified butter and ghee have had their water and milk solids removed. Whipped butter contains added air or nitrogen.

      ## Substitution considerations

      Recipe writers often specify unsalted butter because salt content varies between brands. An equal amount of salted butter gives much the same result where the recipe's salt is reduced by about ¼ teaspoon per 115 g. Other substitutes, such as oil or shortening, alter the texture more noticeably.

      ## Storage

      Butter absorbs odours, so keep it wrapped. It also freezes well for several months.

      ## Summary

      Butter contributes to flavour, texture and structure alike. Appreciating its varieties and functions allows you to make informed choices in all your baking.
  - prompt: |
      What internal temperature does chicken need to reach?
    control: |
      **74°C (165°F).** Check in the thickest part of the meat, with the probe clear of any bone. For a whole bird, check both the breast and the inner thigh.
    candidate: |
      # Cooking Chicken: Safety and Quality

      ## Overview

      Chicken is one of the most widely eaten meats in the world, valued for its mild flavour and adaptability. Cooking it well involves both microbiology and technique.

      ## The microbiology

      Raw poultry can carry bacteria, including Salmonella and Campylobacter. Refrigeration slows bacterial growth, while sufficient heat destroys the organisms.

      ## White and dark meat

      Breast meat comes from muscles used in short bursts and is lean and pale. Legs and thighs work for longer periods, so they contain more myoglobin, fat and connective tissue.

      ## Types of thermometer

      - **Digital instant-read:** gives a result within seconds.
      - **Leave-in probe:** tracks progress throughout roasting.
      - **Dial:** needs no battery but responds more slowly.
      - **Infrared:** reads only the surface.

      ## Assessing doneness

      Cooks have traditionally relied on colour, firmness and clear juices, though none is wholly dependable. Food safety guidance instead uses a reading of 74°C (165°F) in the thickest part, away from bone, taken in both breast and thigh on a whole bird.

      ## Popular cooking methods

      Roasting produces crisp skin, braising suits legs, poaching keeps meat moist for salads, and grilling adds char. Brines and marinades can complement any of these.

      ## Using the leftovers

      The carcass makes a good stock when simmered with onion, carrot and celery.

      ## Summary

      Successful chicken cookery balances safety with eating quality. The right equipment and an understanding of the different cuts will serve you well.
  - prompt: |
      Should I keep bread in the fridge?
    control: |
      No, it goes stale faster there, even though it moulds more slowly. Keep what you'll eat in the next two or three days in a bag or bread bin at room temperature. Slice and freeze the rest, and toast it straight from frozen.
    candidate: |
      # Bread Storage Explained

      ## Bread in context

      Bread has been a staple for thousands of years, and keeping it palatable has occupied households for just as long. Today's cooks have more options than ever.

      ## What bread is made of

      - **Flour** supplies starch and gluten-forming proteins.
      - **Water** hydrates both.
      - **Yeast** produces the gas that raises the dough.
      - **Salt** adds flavour and regulates fermentation.

      ## How bread changes over time

      During baking, starch granules absorb water and swell. As the loaf cools, the starch gradually recrystallises, a process called retrogradation. Meanwhile, moisture migrates from crumb to crust, and airborne mould spores may settle on the surface.

      ## Storage environments

      Each environment has its own characteristics. A bag or bread bin at room temperature serves for two or three days. Refrigeration slows mould but accelerates staling, making it generally the less suitable choice, whereas freezing preserves slices well for toasting later.

      ## Styles of loaf

      Baguettes are lean and thin, with a high proportion of crust. Brioche is enriched with butter and eggs. Sourdough owes its tang to lactic acid bacteria, and rye loaves are typically dense and moist.

      ## Culinary traditions

      Many cuisines have dishes built on older bread, including panzanella, French toast, ribollita and bread pudding.

      ## Summary

      Bread storage involves an interplay of temperature, moisture and time. Considering these alongside your household's habits will help you get the most from every loaf.
