"""The plans that a report's figures come from, as files."""

import hashlib
import io
import zipfile

from hgap.io.quoting import safe_file_name
from hgap.io.solution import solution_csv
from hgap.model import Plan
from hgap.model.caching import per_instance
from hgap.reporting.report import Report


@per_instance
def fingerprint(plan: Plan) -> str:
    """How the SHA-256 of its CSV begins."""
    return hashlib.sha256(solution_csv(plan)).hexdigest()[:12]


def short_source(source: str) -> str:
    """A file with its own folder. The rest of its path is nothing to publish."""
    return "/".join(source.split("/")[-2:])


def report_plans(report: Report) -> bytes:
    """A zip of their CSVs, each named with its fingerprint. Today's may break the rules."""
    plans = [(case.name, case.plan) for case in report.cases if case.plan]
    sizes = report.curve.plans if report.curve else {}
    plans += ((f"fleet of {size}", plan) for size, plan in sizes.items())
    named = {f"{safe_file_name(name)}-{fingerprint(plan)}.csv": plan for name, plan in plans}
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, plan in named.items():
            archive.writestr(name, solution_csv(plan))
    return file.getvalue()
