"""What was really driven: GPS logs onto streets, and progress against a plan."""
