"""The clock, the progress and the compilation of a search."""
