"""Plays the days: requests, cancellations, calls and walks."""
