"""From bytes to values, each with its place: text, YAML, CSV, workbooks and numbers."""
