"""The user's networks and plans, to open, rename, copy or delete."""

from hgap.ui.navigation import draw_page
from hgap.ui.saved import saved_page

draw_page(saved_page)
