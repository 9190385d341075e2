"""The dialects of the benchmark files in the field of arc routing."""
