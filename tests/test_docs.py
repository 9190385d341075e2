"""The examples in the README and the docs run, and their links lead somewhere.

A page's `python` blocks run in order, and so do the `hgap` lines of its `sh` blocks. A comment
`<!-- file: NAME -->` saves the block below it, and `<!-- not run -->` passes over it.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from hgap.cli import main
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- ([^\n]*?) -->\s*)?^```(\w*)\n(.*?)^```", re.M | re.S)


def save_if_file(mark, code):
    if mark.startswith("file: "):
        Path(mark.removeprefix("file: ")).write_text(code, "utf-8")


def runnable(page):
    return re.search(r"^(```python|hgap |\.venv/bin/hgap )", page.read_text("utf-8"), re.M)


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(runnable, PAGES)), ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "sample_instances", "sample_instances")
    for mark, _, code in BLOCK.findall((ROOT / "docs" / "formats.md").read_text("utf-8")):
        if mark == "file: streets.csv":
            save_if_file(mark, code)
    names = {}
    for mark, language, code in BLOCK.findall(page.read_text("utf-8")):
        save_if_file(mark, code)
        if mark == "not run":
            continue
        brief = re.sub(r"(--time-limit |time_limit=)[\d.]+", r"\g<1>0.3", code)
        if language == "python":
            exec(compile(brief, page.name, "exec"), names)
        for line in brief.replace("\\\n", " ").splitlines() if language == "sh" else ():
            words = shlex.split(line.removeprefix(".venv/bin/"), comments=True)
            if words[:1] == ["hgap"] and words[1] != "app":
                assert main(words[1:]) == 0, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_the_tested_versions_cover_every_requirement():
    lines = (ROOT / "constraints.txt").read_text("utf-8").splitlines()[1:]
    tested = {canonicalize_name(n): version for n, version in (line.split("==") for line in lines)}
    for line in (ROOT / "requirements.txt").read_text("utf-8").splitlines():
        wanted = Requirement(line.partition("#")[0])
        assert tested[canonicalize_name(wanted.name)] in wanted.specifier, line
