"""From pairs of trials to a decision, its advice and its page."""
