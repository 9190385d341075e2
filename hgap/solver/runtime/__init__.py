"""Running a search: its method, its compilation, and its progress."""
