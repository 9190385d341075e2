"""The Plan page: set the rules, solve, watch, and download."""
