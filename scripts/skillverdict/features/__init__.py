"""One folder for each family of commands: its result, its logic and its page."""
