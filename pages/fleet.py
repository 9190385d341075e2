"""Which vehicles, when, and under which rules."""

from hgap.ui.fleet.page import fleet_page
from hgap.ui.navigation import draw_page

draw_page(fleet_page)
