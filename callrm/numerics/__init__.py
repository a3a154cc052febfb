"""The compiler and the solver of linear programs, for any model that needs them."""
