import json

from hgap.cli import main
from tests.support import CASES


def test_json(capsys):
    assert (
        main(["bound", str(CASES / "decimals.csv"), "--depots=A", "--capacity=0.3", "--json"]) == 0
    )
    summary = json.loads(capsys.readouterr().out)
    assert list(summary) == ["lower_bound", "seconds", "skipped", "notes"]
    assert summary["lower_bound"] == 0.6


def test_with_balanced_routes_it_says_that_it_bounds_the_total(capsys):
    flags = ["--depots=A", "--vehicles=2", "--objective=longest"]
    assert main(["bound", str(CASES / "balance.csv"), *flags]) == 0
    shown = capsys.readouterr().out
    assert "Lower bound 12:" in shown
    assert "not on the longest route" in shown


def test_an_unreachable_street_is_refused_or_listed(capsys):
    command = ["bound", str(CASES / "islands.csv"), "--depots=A"]
    assert main(command) == 2
    assert "Harbour Road" in capsys.readouterr().err
    assert main([*command, "--skip-unreachable"]) == 0
    assert "Skipped: Harbour Road" in capsys.readouterr().out
