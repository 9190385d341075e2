"""What a planner does round a search: a baseline, moves by hand, and advice on the fleet."""
