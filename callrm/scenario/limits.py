"""Limits on input, set above real use, so that a mistake is refused before memory is spent."""

MEGABYTE = 2**20
YAML_BYTES = 20 * MEGABYTE
YAML_DEPTH = 30
YAML_ALIASED_VALUES = 1_000_000
SHEET_BYTES = 50 * MEGABYTE
UNPACKED_SHEET_BYTES = 300 * MEGABYTE
SHEET_ROWS = 500_000
SHEET_COLUMNS = 500
RUNS = 200_000
