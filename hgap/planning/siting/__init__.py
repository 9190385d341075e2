"""Where to build: which depots or unloading sites to open, and what one would save."""

from hgap.planning.siting.choosing import choose_sites
from hgap.planning.siting.prospecting import proposed, savings

__all__ = ["choose_sites", "proposed", "savings"]
