"""What a user does to a network or a plan, as pure functions."""
