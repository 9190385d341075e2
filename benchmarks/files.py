"""Time and memory to read and write each format, and to refuse what is past a limit.

    python -m benchmarks.files [NAME ...] [--streets 2000] [--no-refusals]

A name is "text", for the formats that HGAP also writes, or one such as "kml". With none, all run.
Each figure comes from a new process whose address space is capped at 4 GB.
"""

import argparse
import csv
import io
import multiprocessing
import resource
import tempfile
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

from benchmarks.format_samples import FORMATS
from hgap.io import read, read_plan, to_bytes
from hgap.model import InputError, Instance, Move, Plan, Street, check, drive

CAP_BYTES = 4_000_000_000


def ring(size: int) -> Plan:
    """One route round a ring of named streets with coordinates."""
    streets = tuple(
        Street(str(i), str((i + 1) % size), 50.5 + i % 97, 1 + i % 7, name=f"Street {i}")
        for i in range(size)
    )
    coordinates = {str(i): (i % 200 * 50.5, i // 200 * 50.5) for i in range(size)}
    instance = Instance(streets, ("0",), coordinates=coordinates)
    return Plan(instance, (drive(instance, "0", (Move("serve", i) for i in range(size))),))


def workbook(table: bytes) -> bytes:
    import openpyxl

    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in csv.reader(table.decode().splitlines()):
        sheet.append(row)
    book.save(file)
    return file.getvalue()


def swollen_workbook(filling: bytes, times: int) -> bytes:
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(b"from,to,cost"))) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            before, end, after = old.read(name).partition(b"</sheetData>")
            with new.open(name, "w") as part:
                part.write(before)
                for _ in range(times if end else 0):
                    part.write(filling)
                part.write(end + after)
    return file.getvalue()


def past_the_limits() -> dict[str, tuple[str, bytes]]:
    rows = b"".join(b"%d,%d,5,1\n" % (i, i + 1) for i in range(1_000_000))
    cells = b"<row><c><v>1</v></c><c><v>2</v></c><c><v>3</v></c></row>"
    return {
        "a million rows of CSV": ("a.csv", b"from,to,cost,demand\n" + rows),
        "a million rows of xlsx": ("a.xlsx", swollen_workbook(cells * 1000, 1000)),
        "xlsx that unpacks to 600 MB": ("a.xlsx", swollen_workbook(b" " * 10**6, 600)),
        "nine billion junctions": ("a.dat", b"VERTICES : 9000000000\nARISTAS_REQ : 1\n"),
        "JSON nested 200,000 deep": ("a.json", b"[" * 200_000 + b"]" * 200_000),
        "190 MB of empty rows": ("a.csv", b"from,to,cost" + b"\n" * 190_000_000),
    }


def time_reading(path: Path) -> float:
    started = time.perf_counter()
    read(path)
    return time.perf_counter() - started


def time_refusal(path: Path) -> float:
    started = time.perf_counter()
    with suppress(InputError):
        read(path)
        raise AssertionError(f"{path.name} was not refused.")
    return time.perf_counter() - started


def time_checking(path: Path, size: int) -> float:
    instance, started = ring(size).instance, time.perf_counter()
    check(read_plan(instance, path))
    return time.perf_counter() - started


def _capped(job: Callable[..., float], *arguments: Any) -> str:
    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
    seconds = job(*arguments)
    # Unlike ru_maxrss, this figure does not carry over from the parent.
    kilobytes = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
    return f"{seconds:.2f} | {int(kilobytes) / 1000:.0f}"


def measure(job: Callable[..., float], *arguments: Any) -> str:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_capped, job, *arguments).result()


def text_formats(folder: Path, sizes: tuple[int, int], refusals: bool) -> None:
    print("| Format | Streets | Write, s | Read, s | Read, peak MB |\n|---|--:|--:|--:|--:|")
    for size in sizes:
        plan = ring(size)
        formats: list[tuple[str, Plan | Instance, str]] = [
            ("street table", plan.instance, ".csv"),
            ("Valencia", plan.instance, ".dat"),
            ("project with its plan", plan, ".json"),
            ("solution CSV, checked", plan, ".csv"),
        ]
        for title, thing, suffix in formats:
            path, started = folder / f"a{suffix}", time.perf_counter()
            path.write_bytes(to_bytes(thing, suffix))
            writing = time.perf_counter() - started
            solution = thing is plan and suffix == ".csv"
            reading = (
                measure(time_checking, path, size) if solution else measure(time_reading, path)
            )
            print(f"| {title} | {size:,} | {writing:.2f} | {reading} |")
        (folder / "a.xlsx").write_bytes(workbook(to_bytes(plan.instance, ".csv")))
        print(f"| street workbook | {size:,} | | {measure(time_reading, folder / 'a.xlsx')} |")
    if not refusals:
        return
    print("\n| Refused | s | Peak MB |\n|---|--:|--:|")
    for title, (name, content) in past_the_limits().items():
        (folder / name).write_bytes(content)
        print(f"| {title} | {measure(time_refusal, folder / name)} |")


def other_formats(folder: Path, names: list[str], sizes: tuple[int, int], refusals: bool) -> None:
    stages = [f"{size:,} streets" for size in sizes] + ["Refused"] * refusals
    print("\n| Format | " + "".join(f"{stage}, s | Peak MB | " for stage in stages).strip())
    print("|---|" + "--:|--:|" * len(stages))
    for name in names:
        form = FORMATS[name]
        jobs = [(time_reading, size) for size in sizes] + [(time_refusal, form.too_many)] * refusals
        figures = []
        for job, size in jobs:
            (folder / form.name).write_bytes(form.write(size))
            figures.append(measure(job, folder / form.name))
        print(f"| {name} | {' | '.join(figures)} |", flush=True)


def main() -> None:
    known = ["text", *FORMATS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    parser.add_argument("--streets", type=int, default=2_000, help="and ten times as many")
    parser.add_argument("--no-refusals", dest="refusals", action="store_false")
    arguments = parser.parse_args()
    names, sizes = arguments.names or known, (arguments.streets, 10 * arguments.streets)
    if unknown := set(names) - set(known):
        parser.error(f"{min(unknown)} is none of {', '.join(known)}")
    with tempfile.TemporaryDirectory() as temporary:
        if "text" in names:
            text_formats(Path(temporary), sizes, arguments.refusals)
        if others := [name for name in names if name != "text"]:
            other_formats(Path(temporary), others, sizes, arguments.refusals)


if __name__ == "__main__":
    main()
