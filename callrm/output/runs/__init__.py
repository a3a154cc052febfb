"""The results of a scenario's runs."""
