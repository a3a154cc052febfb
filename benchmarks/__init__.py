"""Speed, shown as ratios. Run `python -m benchmarks [NAME...]`."""
