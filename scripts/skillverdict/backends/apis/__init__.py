"""The model APIs, and the small agent of our own that they share."""
