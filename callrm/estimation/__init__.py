"""Fitting a scenario to past departures."""
