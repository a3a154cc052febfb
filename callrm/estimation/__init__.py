"""Fitting a scenario to past departures, and trying its decisions on those that came next."""
