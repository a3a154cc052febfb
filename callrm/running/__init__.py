"""Batches, workers, Monte Carlo statistics and resuming."""
