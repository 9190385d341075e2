"""hgap+: construction, population, decomposition, and a stage for each objective."""
