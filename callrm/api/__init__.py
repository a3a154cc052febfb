"""The commands as functions. Numerical libraries are imported only when one is called."""
