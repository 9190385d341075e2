"""Files in and out, one module a format."""

from hgap.io.networks import read
from hgap.io.quoting import safe_file_name
from hgap.io.reading import UPLOAD_SUFFIXES, read_plan, read_project
from hgap.io.writing import export_notes, to_bytes, write

__all__ = [
    "UPLOAD_SUFFIXES",
    "export_notes",
    "read",
    "read_plan",
    "read_project",
    "safe_file_name",
    "to_bytes",
    "write",
]
