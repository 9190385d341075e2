import json
from typing import NamedTuple

import pytest

from hgap.cli import main


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)

    @property
    def refusal(self):
        """The one line of a refusal."""
        assert (self.code, self.out) == (2, "")
        (line,) = [line for line in self.err.splitlines() if not line.startswith("Compiling")]
        return line


@pytest.fixture
def hgap(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder. Text is split at spaces, and paths stay whole."""
    monkeypatch.chdir(tmp_path)

    def run(*parts):
        words = [w for part in parts for w in (part.split() if type(part) is str else [str(part)])]
        return Outcome(main(words), *capsys.readouterr())

    return run
