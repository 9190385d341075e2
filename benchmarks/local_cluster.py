"""A real Dask scheduler and its workers, as processes that listen on loopback only."""

import os
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_PRIVATE = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class LocalCluster:
    """Its processes run in an empty folder, so they see none of the caller's files."""

    def __init__(self, folder: str) -> None:
        port = free_port()
        self.address = f"tcp://127.0.0.1:{port}"
        self.workers: list[subprocess.Popen[bytes]] = []
        self._folder = folder
        self.scheduler = self._start("scheduler", "--port", str(port))

    def add_workers(self, count: int) -> None:
        """Start workers of one thread each, and wait until the scheduler knows them."""
        from distributed import Client

        options = "--nthreads", "1", "--no-nanny", "--local-directory", self._folder
        self.workers += [self._start("worker", self.address, *options) for _ in range(count)]
        with Client(self.address, timeout=60, set_as_default=False) as client:
            if self.workers:
                client.wait_for_workers(len(self.workers), timeout=60)

    def _start(self, *arguments: str) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *_PRIVATE],
            cwd=self._folder,
            env=os.environ | {"PYTHONPATH": str(Path(__file__).resolve().parents[1])},
            stderr=subprocess.DEVNULL,
        )


@contextmanager
def local_cluster(workers: int) -> Iterator[LocalCluster]:
    with tempfile.TemporaryDirectory() as folder:
        cluster = LocalCluster(folder)
        try:
            cluster.add_workers(workers)
            yield cluster
        finally:
            for process in (*cluster.workers, cluster.scheduler):
                process.kill()
                process.wait()
