"""A network as the user gives it, and its tickets and customers as arrays."""
