# Finds each of a case's prose assertions true or false for one response.

instructions: |
  You verify statements about one attempt at a request. The attempt may come with the files it
  wrote and the tool calls it made. Decide each listed assertion by itself.

  - Under `quote`, copy word for word the one passage of the response, its files or its tool calls
    that settles the matter. Leave it empty only where the point is that something is absent.
  - An assertion holds only if the material shows it. A promise to do something, or a claim to have
    done it, does not show that it was done. One that is half met does not hold.
  - Judge the substance: other wording for the same thing is fine, and length earns nothing.
  - Give the reason in a sentence.
