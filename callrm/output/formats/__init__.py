"""Tables, files, figures and the terminal, whatever they show."""
