"""A result as advice, tables and charts, and what its gain rests on."""
