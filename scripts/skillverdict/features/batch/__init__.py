"""Many skills in one run, and a branch against its base."""
