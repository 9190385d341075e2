"""Draw a network, or edit and repair one that was loaded."""

from hgap.ui.navigation import open_page
from hgap.ui.network.page import network_page

network_page(open_page())
