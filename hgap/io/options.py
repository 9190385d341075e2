"""What the user has said about how to read a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The same options go to every format."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """The header of each role that the user chose. An empty one switches the role off."""
    layer: str | None = None
    crs: str | None = None
    """Replaces the file's own coordinate system."""
    tolerance: float = 1.0
    """The widest gap between two lines that is closed, in metres."""
    one_way_codes: str | None = None
    """FORWARD,BACKWARD: the values of the one-way column that mean along and against a line."""
    on_foot: bool = False
    keep: tuple[str, ...] = ()
    """Columns to keep as attributes even if they have a role, or are tags that are rarely used."""


AS_IT_IS = ReadOptions()
