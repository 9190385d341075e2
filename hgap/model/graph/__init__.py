"""The network as arrays, for what can be reached under the turn bans and the signs."""
