"""A comparison as a paper for a council, and the same figures as a workbook."""

from hgap.reporting.page import report_html
from hgap.reporting.plans import report_plans
from hgap.reporting.report import Report
from hgap.reporting.workbook import report_workbook

__all__ = ["Report", "report_html", "report_plans", "report_workbook"]
