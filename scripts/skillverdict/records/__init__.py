"""What a run stores: cases, its manifest, trials, judgments and traces."""
