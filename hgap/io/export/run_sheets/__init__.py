"""Run sheets, for a browser to print."""
