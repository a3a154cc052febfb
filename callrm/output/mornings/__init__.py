"""A hotel's morning, for the terminal and as pages."""
