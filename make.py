"""Set HGAP up in .venv, and run it, test it or lint it. This needs only Python 3.11 or later.

    python make.py run [flags of hgap app]
    python make.py test [flags of pytest]
    python make.py quick [flags of pytest]
    python make.py lint

`quick` leaves out the tests that are marked `browser` or `slow`.
`tools`, `kernels` and `chromium` are the steps that come before the tests. `pin` writes the
versions that are in .venv to constraints.txt, from which every later set-up installs.
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = BIN / ("python.exe" if os.name == "nt" else "python")
CONSTRAINTS = "constraints.txt"
PYTEST = "-m", "pytest", "-q", "-n", "auto", "--maxprocesses=4", "--dist=loadfile"


def run(*flags: str) -> None:
    _install("run")
    _hand_over("-m", "hgap", "app", *flags)


def test(*flags: str) -> None:
    chromium()
    kernels()
    _hand_over(*PYTEST, *flags)


def quick(*flags: str) -> None:
    kernels()
    _hand_over(*PYTEST, "-m", "not browser and not slow", *flags)


def lint() -> None:
    tools()
    _require(BIN / "ruff", "check", ".")
    _require(BIN / "ruff", "format", "--check", ".")
    _require(BIN / "lint-imports", "--no-cache")
    _require(BIN / "mypy")


def tools() -> None:
    _install("dev")


def kernels() -> None:
    tools()
    print("Compiling the kernels, unless that is done.", flush=True)
    # Where Python is told to write no bytecode, each process of the tests would make its own.
    _require(PYTHON, "-m", "compileall", "-q", "hgap")
    _require(PYTHON, "-m", "scripts.compile_kernels")


def chromium() -> None:
    tools()
    packages = "chromium-headless-shell", "chromium"
    if any(map(shutil.which, (*packages, "chromium-browser", "google-chrome"))):
        return
    print("Installing Chromium for the browser tests.", flush=True)
    # Ubuntu's package is a snap, which Playwright cannot drive.
    release = Path("/etc/os-release")
    if release.exists() and "ID=debian" in release.read_text("utf-8").splitlines():
        apt = ["sudo", "-n"] if os.getuid() else []
        apt += ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-y"]
        install = *apt, "install", "--no-install-recommends", "fonts-liberation"
        if _succeeds(*apt, "update") and any(_succeeds(*install, name) for name in packages):
            return
    _require(PYTHON, "-m", "playwright", "install", "chromium")


def pin() -> None:
    command = [str(PYTHON), "-m", "pip", "list", "--format=freeze", "--exclude-editable"]
    command += ["--exclude=pip", "--exclude=setuptools", "--exclude=uv"]
    header = "# The tested versions, which make.py installs. `python make.py pin` writes this.\n"
    versions = subprocess.check_output(command, text=True)
    (ROOT / CONSTRAINTS).write_text(header + versions, "utf-8", newline="\n")


def _install(kind: str) -> None:
    """Install for `run` or `dev`, unless that was done from the same lists of libraries."""
    lists = (ROOT / name for name in ("requirements.txt", "pyproject.toml", CONSTRAINTS))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in lists)).hexdigest()
    stamps = [VENV / f".{name}" for name in {kind, "dev"}]
    if PYTHON.exists() and any(s.exists() and s.read_text("utf-8") == digest for s in stamps):
        return
    if not (PYTHON.exists() and shutil.which("pip", path=BIN)):
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    print("Installing HGAP and its libraries.", flush=True)
    pip, hgap = (PYTHON, "-m", "pip", "install", "-q"), ("-e", ".[dev]" if kind == "dev" else ".")
    uv = PYTHON, "-m", "uv", "pip", "install", "-q", "--compile-bytecode", "-p", PYTHON
    tested = "-c", CONSTRAINTS, "--only-binary", ":all:", *hgap
    # uv is much faster, but does not read pip's settings, so pip stands in where uv fails.
    if not (
        (_succeeds(*pip, "uv") and _succeeds(*uv, *tested, "--no-binary", "hgap"))
        or _succeeds(*pip, *tested)
    ):
        print("The tested versions cannot be installed here. Trying the newest.", flush=True)
        _require(*pip, *hgap)
    (VENV / f".{kind}").write_text(digest, "utf-8")


def _succeeds(*command: object) -> bool:
    try:
        return subprocess.call(list(map(str, command)), cwd=ROOT) == 0
    except FileNotFoundError:
        return False


def _require(*command: object) -> None:
    if not _succeeds(*command):
        sys.exit(f"This failed: {' '.join(map(str, command))}")


def _hand_over(*arguments: str) -> None:
    """Let .venv's Python take this program's place, so that Ctrl-C and the exit code are its."""
    os.chdir(ROOT)
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), *arguments])
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call([str(PYTHON), *arguments]))


def main() -> None:
    if tuple(sys.version_info) < (3, 11):
        sys.exit("HGAP needs Python 3.11 or later. Use one, as in: python3.12 make.py run")
    name, *flags = sys.argv[1:] or [""]
    steps = {step.__name__: step for step in (lint, tools, kernels, chromium, pin)}
    commands = {command.__name__: command for command in (run, test, quick)}
    if name in commands:
        commands[name](*flags)
    elif name in steps and not flags:
        steps[name]()
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main()
