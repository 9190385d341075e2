"""One route as a page for a phone."""
