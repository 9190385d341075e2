"""Which streets are served: by their columns, an area, a list of names, or the stops along them."""

from hgap.io.selection.choices import Choices, choose

__all__ = ["Choices", "choose"]
