"""Speed, as ratios within one run. `python -m tests.benchmarks [NAME ...]` runs them; pytest does not."""
