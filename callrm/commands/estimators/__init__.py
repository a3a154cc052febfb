"""Each model's way to fit and replay a history, and the protocol that they share."""
