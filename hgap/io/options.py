"""What the user has said about how to read a file."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hgap.io.attributes.allowances import LeftOut
    from hgap.io.selection.asked import Asked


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
    priority_order: tuple[str, ...] = ()
    """The values of the priority column, the most urgent first."""
    allow: tuple[str, ...] = ()
    """Among `ALLOWANCES`: what a service vehicle may use, though OpenStreetMap keeps cars out."""
    left_out: "list[LeftOut] | None" = field(default=None, compare=False)
    """If it is a list, a reader adds what `allow` could have admitted."""
    asked: "Asked | None" = field(default=None, compare=False)
    """Set where other files go with the network, since some `columns` may be meant for those."""

    def among(self, headers: Sequence[str], roles: Collection[str]) -> "ReadOptions":
        """With only those of the `columns` that are meant for a network with these headers."""
        if self.asked is None:
            return self
        return replace(self, columns=self.asked.take("network", headers, roles), asked=None)


AS_IT_IS = ReadOptions()
