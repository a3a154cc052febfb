"""Turns a result into advice, the sheet for today, and the report."""
