"""An instance as arrays, and a solution as a plan."""
