"""From a log of stays to the hotel model: its forecast, and a replay of what really happened."""
