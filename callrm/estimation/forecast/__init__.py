"""Demand, fares and participation: for all dates alike, or for each date."""
