"""Chooses the premiums, and bounds what any policy could earn."""
