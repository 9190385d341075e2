"""The Fleet page: which vehicles, when, and under which rules."""
