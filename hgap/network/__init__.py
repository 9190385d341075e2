"""Shortest paths through a road network."""
