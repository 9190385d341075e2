"""The cache of compiled kernels, when its files or folders go wrong."""

import os
import sys
import textwrap
import time
import types
from pathlib import Path

import pytest

from hgap.jit import folders, kernel, step


def double(x):
    return 2 * x


def is_loaded(value=21):
    """Start as a new process would, and say whether that needed no compilation."""
    fresh = kernel(double)
    assert fresh(value) == 2 * value
    return bool(fresh.stats.cache_hits)


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setattr(folders.platformdirs, "user_cache_path", lambda _: tmp_path / "cache")
    monkeypatch.setattr(folders.tempfile, "gettempdir", lambda: tmp_path)
    return tmp_path / "cache"


def test_each_signature_is_kept(root):
    assert [is_loaded(value) for value in (21, 0.25, 21, 0.25)] == [False, False, True, True]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:2000] + bytes(512) + data[2512:],
    ],
    ids=["empty", "cut off", "a hole"],
)
def test_a_damaged_file_is_compiled_again_once(root, damage):
    is_loaded()
    [file] = root.glob("*/*")
    file.write_bytes(damage(file.read_bytes()))
    assert [is_loaded(), is_loaded()] == [False, True]


def test_a_full_or_read_only_disk_is_still_read(root, monkeypatch):
    def refuse(*_):
        raise OSError("No space left on device")

    is_loaded()
    monkeypatch.setattr(Path, "write_bytes", refuse)
    monkeypatch.setattr(os, "utime", refuse)
    assert [is_loaded(value) for value in (21, 0.25, 0.25)] == [True, False, False]


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="each user has their own temporary folder")
def test_the_temporary_folder_stands_in_while_it_is_private(root):
    root.write_text("No folder can be made here.")
    assert [is_loaded(), is_loaded()] == [False, True]
    (root.parent / f"hgap-{os.getuid()}").chmod(0o777)
    assert not is_loaded()


def test_stale_folders_go_and_nothing_else_does(root):
    days = {"openstreetmap": 99, "a" * 16: 31, "b" * 16: 29}
    for name, age in days.items():
        (root / name / "inside").mkdir(parents=True)
        os.utime(root / name, (time.time() - age * 86400,) * 2)
    is_loaded()
    assert [name for name in days if (root / name).exists()] == ["openstreetmap", "b" * 16]


SOURCE = """
    from typing import NamedTuple

    RATE = 2
    MESSAGE = "No plan."

    class Pair(NamedTuple):
        cost: int
        load: int

    @step
    def _weighed(pair):
        return RATE * pair.cost

    @kernel
    def total(pair):
        'A docstring.'
        return _weighed(pair) + 1
"""


@pytest.mark.parametrize(
    ("old", "new", "answer", "is_reused"),
    [
        ("No plan.", "There is none.", 7, True),
        ("A docstring.", "Another.", 7, True),
        ("RATE = 2", "RATE = 3", 10, False),
        ("RATE * pair.cost", "RATE + pair.cost", 6, False),
        ("cost: int\n    load: int", "load: int\n    cost: int", 11, False),
    ],
)
def test_only_an_edit_to_its_own_code_compiles_a_kernel_again(
    root, monkeypatch, old, new, answer, is_reused
):
    def run(source):
        module = types.ModuleType("edited")
        monkeypatch.setitem(sys.modules, "edited", module)
        vars(module).update(kernel=kernel, step=step)
        exec(source, vars(module))
        return module.total(module.Pair(3, 5)), bool(module.total.stats.cache_hits)

    source = textwrap.dedent(SOURCE)
    assert old in source
    assert run(source) == (7, False)
    assert run(source.replace(old, new)) == (answer, is_reused)


def test_every_kernel_has_a_key():
    """The cache passes over a kernel whose key fails, which would then compile at every start."""
    import hgap.bounds.rounds
    import hgap.solver  # noqa: F401
    from hgap.jit.fingerprint import fingerprint

    modules = [module for name, module in sys.modules.items() if name.startswith("hgap.")]
    kernels = {k for m in modules for k in vars(m).values() if hasattr(k, "py_func")}
    assert len({*map(fingerprint, kernels)}) == len(kernels) > 100
