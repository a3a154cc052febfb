"""What `fit` and `backtest` print and write."""
