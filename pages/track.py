"""See what was really served, and plan the rest of the shift."""

from hgap.ui.navigation import draw_page
from hgap.ui.track.page import track_page

draw_page(track_page)
