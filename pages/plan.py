"""Solve a network, watch the search, and download the plan."""

from hgap.ui.navigation import draw_page
from hgap.ui.plan.page import plan_page

draw_page(plan_page)
