"""Jobs made of many runs, or of none: batches, pull requests, benchmarks and audits."""
