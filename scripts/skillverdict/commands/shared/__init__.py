"""What several commands have in common: options, output, and the handling of runs."""
