"""The user's networks and plans, to open, rename, copy or delete."""

from hgap.ui.navigation import open_page
from hgap.ui.saved import saved_page

saved_page(open_page())
