"""hgap+: HGAP with annealed ruin-and-recreate as its improvement step."""
