"""Tables, files, figures and the report."""
