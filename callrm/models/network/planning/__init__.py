"""Finding a policy and its premiums, and bounding what any policy can earn."""
