"""What `hgap compare` writes: each case's plan, and the reports that name those."""

import argparse
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from hgap.cli.compare_sizes import Sizing
from hgap.experiments.comparison import Case, Comparison
from hgap.io import files
from hgap.io.project import project_json
from hgap.io.quoting import quoted, safe_file_name
from hgap.io.solution import solution_csv
from hgap.model import InputError, Project, Settings
from hgap.text.phrases import list_some

_PLAN_SUFFIXES = (".json", ".csv")
_REPORT_SUFFIXES = (".html", ".xlsx")


class Files:
    """What could not be written after the searches is refused before them.

    A failure to write one file costs no other, and is kept among the `faults`.
    """

    def __init__(
        self, args: argparse.Namespace, cases: Sequence[Case], tables: Sequence[Path]
    ) -> None:
        self._reports: list[Path] = list(dict.fromkeys(args.report))
        self._question, self._proposal = args.question, _proposal(args, cases)
        beside = (path.parent / f"{path.stem}-plans" for path in self._reports)
        self.folder: Path | None = args.plans or next(beside, None)
        self.faults: list[str] = []
        self._written: list[Path] = []
        self._inputs = [*tables, *(path for path in vars(args).values() if isinstance(path, Path))]
        for path in self._reports:
            if path.suffix.lower() not in _REPORT_SUFFIXES:
                raise InputError(f"--report writes .html or .xlsx, which {path} is not.")
            self._require_free(path)
        if self._reports:
            from hgap.reporting.report import checked_question

            checked_question(self._question)
        elif args.question or args.proposal:
            raise InputError("--question and --proposal go with --report FILE.html.")
        if self.folder and self.folder.is_dir():
            for number, case in enumerate(cases, 1):
                for suffix in _PLAN_SUFFIXES:
                    self._require_free(self.folder / f"{_stem(number, case)}{suffix}")
        elif self.folder and self.folder.exists():
            raise InputError(f"{self.folder} is a file. Name a folder for the plans with --plans.")
        elif self.folder:
            files.require_writable(self.folder)

    def _require_free(self, path: Path) -> None:
        if path.exists() and any(one.exists() and path.samefile(one) for one in self._inputs):
            raise InputError(f"{path} is an input, and would be overwritten. Write elsewhere.")
        files.require_writable(path)

    def with_plans_written(
        self, comparison: Comparison, project: Project, settings: Settings
    ) -> Comparison:
        """Each case names its file. That of today's network holds the scenarios and the year."""
        cases = list(comparison.cases)
        for index, case in enumerate(comparison.cases):
            if case.plan:
                held = project if case.role == "afresh" else Project(case.plan.instance)
                seeded = settings if case.seed is None else replace(settings, seed=case.seed)
                held = replace(held, instance=case.plan.instance, settings=seeded, plan=case.plan)
                cases[index] = replace(case, source=self.keep(_stem(index + 1, case), held))
        return replace(comparison, cases=tuple(cases))

    def keep(self, stem: str, project: Project) -> str:
        """Write a project and the CSV of its plan. Give the CSV's path, if both were written."""
        if self.folder is None or project.plan is None:
            return ""
        with suppress(OSError):  # Writing the files then says why.
            self.folder.mkdir(exist_ok=True)
        saved, table = (self.folder / f"{stem}{suffix}" for suffix in _PLAN_SUFFIXES)
        is_saved = self._write(saved, partial(project_json, project))
        is_listed = self._write(table, partial(solution_csv, project.plan))
        return table.as_posix() if is_saved and is_listed else ""

    def write_reports(self, comparison: Comparison, sizing: Sizing | None = None) -> None:
        if not self._reports:
            return
        if not comparison.planned:
            self.faults.append("No report was written, since no case has a plan. Add a scenario.")
            return
        if not all(case.source for case in comparison.planned):
            self.faults.append("No report was written, since it could not name its plans.")
            return

        from hgap.reporting import Report, report_html, report_workbook

        proposal = None if self._proposal is None else comparison.cases[self._proposal]
        curve = (sizing.curve, sizing.sources) if sizing else (None, None)
        report = Report.of(comparison, proposal, self._question, *curve)
        for path in self._reports:
            if path.suffix.lower() == ".html":
                self._write(path, lambda: report_html(report).encode())
            else:
                self._write(path, partial(report_workbook, report))

    def _write(self, path: Path, make: Callable[[], bytes]) -> bool:
        try:
            files.write_bytes(path, make())
        except InputError as error:
            self.faults.append(str(error))
            return False
        self._written.append(path)
        return True

    def lines(self) -> list[str]:
        """What was written."""
        if self.folder is None:
            return [
                "Add --report report.html for a page to print, or --plans FOLDER for the plans."
            ]
        said = [f"Wrote {path}." for path in self._written if path in self._reports]
        if plans := [path for path in self._written if path not in self._reports]:
            said.append(
                f"The plans are in {self.folder}. To check one: hgap check "
                f"{plans[-1].with_suffix('.json')} {plans[-1].with_suffix('.csv')}"
            )
        return said


def _stem(number: int, case: Case) -> str:
    """The number keeps apart names that differ only in what a file's name cannot hold."""
    return f"{number}-{safe_file_name(case.name).lower()}"


def _proposal(args: argparse.Namespace, cases: Sequence[Case]) -> int | None:
    if args.proposal is None:
        return None
    names = [case.name.casefold() for case in cases]
    if (name := " ".join(args.proposal.split()).casefold()) not in names[1:]:
        others = list_some([f'"{case.name}"' for case in cases[1:]]) or "none"
        raise InputError(f"--proposal {quoted(args.proposal)} is no case. Beside today: {others}.")
    return names.index(name)
