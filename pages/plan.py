"""Solve a network, watch the search, and download the plan."""

from hgap.ui.navigation import open_page
from hgap.ui.plan.page import plan_page

plan_page(open_page())
