"""Checks a scenario, and turns it into arrays."""
