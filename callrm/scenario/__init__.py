"""From a YAML file or a dict, with its spreadsheets and overrides, to a list of runs."""
