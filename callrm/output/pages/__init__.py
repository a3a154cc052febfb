"""Self-contained pages for the person who decides."""
