"""Playing a policy: requests arrive, are accepted or refused, and tickets are settled."""
