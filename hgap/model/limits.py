"""The largest inputs that are taken. Past these, time and memory outgrow an office machine."""

from hgap.errors import InputError

FILE_BYTES = 200_000_000
UNPACKED_BYTES = 500_000_000
NESTING = 100
JUNCTIONS = 200_000
STREETS = 200_000
PATH_TABLE_BYTES = 3_000_000_000
MOST_PASSES = 20
"""Of one street."""


def require_within(count: int, limit: int, what: str) -> None:
    """Refuse a network that has more of something than the limit."""
    if count > limit:
        raise InputError(
            f"The network has {count:,} {what}, and the limit is {limit:,}. "
            "Split it into districts and plan each one."
        )
