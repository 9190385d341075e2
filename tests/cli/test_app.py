"""`hgap app`, and the wheel that carries it."""

import socket
import tomllib
import zipfile

from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement

from hgap.model import limits
from tests.support import ROOT


def test_it_serves_on_loopback_with_no_usage_statistics(hgap, monkeypatch):
    monkeypatch.setattr("sys.argv", [])
    monkeypatch.setattr("runpy.run_module", lambda *_, **__: None)
    assert hgap("app").code == 0
    from sys import argv

    assert argv[:3] == ["streamlit", "run", str(ROOT / "app.py")]
    assert {"--server.address=127.0.0.1", "--browser.gatherUsageStats=false"} <= set(argv)


def test_a_port_that_is_taken_is_refused(hgap):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another --port" in hgap(f"app --port {taken.getsockname()[1]}").refusal


def test_plain_streamlit_has_the_same_limit_and_sends_no_statistics():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["maxUploadSize"] * 10**6 == limits.FILE_BYTES
    assert config["browser"]["gatherUsageStats"] is False


def test_the_wheel_carries_the_dashboard_and_the_requirements(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
        metadata = archive.read(next(n for n in names if n.endswith("/METADATA"))).decode()
    beside = [ROOT / "app.py", ROOT / ".streamlit" / "config.toml"]
    beside += [*(ROOT / "pages").glob("*.py"), *(ROOT / "sample_instances").rglob("*.*")]
    inside = (path for path in (ROOT / "hgap").rglob("*.*") if path.parent.name != "__pycache__")
    carried = {f"hgap/{path.relative_to(ROOT).as_posix()}" for path in beside}
    assert carried | {path.relative_to(ROOT).as_posix() for path in inside} <= names
    for line in (ROOT / "requirements.txt").read_text().splitlines():
        assert f"Requires-Dist: {Requirement(line.split()[0])}" in metadata
