"""GPS logs: the tables of fleet trackers, and GPX."""

from hgap.io.logs.reading import LOG_SUFFIXES, read_logs

__all__ = ["LOG_SUFFIXES", "read_logs"]
