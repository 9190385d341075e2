"""Changes to a plan that cost nothing, and make it easier to drive."""
