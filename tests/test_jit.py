"""The cache of compiled kernels, when its files or folders go wrong."""

import os
import time
from pathlib import Path

import pytest

from hgap.jit import folders, kernel


def double(x):
    return 2 * x


double.__module__ = "hgap.model"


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
