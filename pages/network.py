"""Draw a network, or edit and repair one that was loaded."""

from hgap.ui.navigation import draw_page
from hgap.ui.network.page import network_page

draw_page(network_page)
