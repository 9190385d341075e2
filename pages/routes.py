"""Follow each route, print its run sheet, and download the plan for drivers and offices."""

from hgap.ui.navigation import draw_page
from hgap.ui.routes.page import routes_page

draw_page(routes_page)
