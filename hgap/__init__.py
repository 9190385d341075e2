"""Plan routes along streets from several depots."""
