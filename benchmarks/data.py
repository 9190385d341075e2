"""Download the public files from their makers' repositories, each pinned by commit and hash.

python -m benchmarks.data [PATTERN]    those whose names match, such as 'gdb|egl', or else all

They go to the folder that HGAP_BENCHMARK_DATA names, or else to your cache. Only data is fetched.
"""

import argparse
import csv
import hashlib
import io
import os
import re
import zipfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import platformdirs
import requests

HOST = "https://raw.githubusercontent.com"
_ROOT = Path(__file__).resolve().parents[1]
_CACHE = platformdirs.user_cache_path("hgap-benchmarks", False) / "data"
_BESIDE = _ROOT.parent / "shared" / "data"
_GIVEN = os.environ.get("HGAP_BENCHMARK_DATA")
DATA = Path(_GIVEN).absolute() if _GIVEN else _BESIDE if _BESIDE.is_dir() else _CACHE


class Source(NamedTuple):
    """A row of sources.csv."""

    file: str
    """Its name in the data folder."""
    best_known: str
    """The least cost that CARPData.jl or MADCoM lists, if either does."""
    repository: str
    commit: str
    path: str
    member: str
    """Its name in the zip at `path`, if that is one."""
    sha256: str


def sources() -> list[Source]:
    with Path(__file__).with_name("sources.csv").open(encoding="utf-8", newline="") as file:
        return [Source(**row) for row in csv.DictReader(file)]


def checker(name: str) -> Path | None:
    """An outside checker, if the data folder has it beside it."""
    path = DATA.parent / name
    return path if path.is_file() else None


def download(wanted: Iterable[Source], folder: Path, host: str = HOST) -> list[str]:
    """Bring the files that are missing or changed. Gives a line for each that failed."""

    @cache
    def fetched(url: str) -> bytes:
        response = requests.get(url, timeout=60, headers={"User-Agent": "HGAP benchmarks"})
        response.raise_for_status()
        return response.content

    failures = []
    for source in wanted:
        target = folder / source.file
        if target.is_file() and _hash(target.read_bytes()) == source.sha256:
            continue
        try:
            data = fetched(f"{host}/{source.repository}/{source.commit}/{quote(source.path)}")
            if source.member:
                data = zipfile.ZipFile(io.BytesIO(data)).read(source.member)
            if _hash(data) != source.sha256:
                raise ValueError("it is not the file that was pinned")
        except (requests.RequestException, zipfile.BadZipFile, KeyError, ValueError) as error:
            failures.append(f"{source.file}, from {source.repository}: {error}")
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".{target.name}.part")
        partial.write_bytes(data)
        partial.replace(target)
    return failures


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pattern", nargs="?", default="")
    pattern = parser.parse_args().pattern
    wanted = [source for source in sources() if re.search(pattern, source.file)]
    failures = download(wanted, DATA)
    print(f"{len(wanted) - len(failures)} of {len(wanted)} files are in {DATA}.")
    if failures:
        raise SystemExit("\n".join(failures))


if __name__ == "__main__":
    main()
