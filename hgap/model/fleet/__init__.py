"""The vehicles, and the settings of the rules that they work by."""
