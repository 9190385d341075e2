"""The road network: streets, turns and signs, and what can be reached along them."""
