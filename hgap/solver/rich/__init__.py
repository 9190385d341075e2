"""hgap+ for rich problems: windows, priorities, mixed fleets and weeks."""
