"""Every user's workspace, found by its id. Memory holds only those in use."""

import logging
import secrets
import threading
import time
from collections import deque
from weakref import WeakValueDictionary

from hgap.model import Project
from hgap.text.phrases import count_text
from hgap.workspace.jobs import JobQueue
from hgap.workspace.saving import Saver
from hgap.workspace.store import Store
from hgap.workspace.workspace import Workspace

RECENT = 12
"""So many stay in memory with no browser on them, so that a refresh reads nothing again."""
RETRY_SECONDS = 10.0
_STOPPING_SECONDS = 5.0
"""How long the server's end waits for searches to hand in their plans."""

_log = logging.getLogger(__name__)


class Workspaces:
    """A workspace also stays in memory while a page or a job holds it, or it is not saved."""

    def __init__(self, queue: JobQueue, store: Store) -> None:
        self.store, self._queue = store, queue
        self._alive: WeakValueDictionary[str, Workspace] = WeakValueDictionary()
        self._recent: deque[Workspace] = deque()
        self._lock = threading.Lock()
        self._closed = threading.Event()

    def find(self, workspace_id: str | None) -> Workspace | None:
        """Raises `StoreError` if only the store could tell, and it cannot be read."""
        if not workspace_id:
            return None
        with self._lock:
            workspace = self._alive.get(workspace_id)
            if workspace is None:
                saver = Saver(self.store, workspace_id)
                contents = saver.load()
                if contents is None:
                    return None
                workspace = Workspace(contents, self._queue, saver, workspace_id)
            self._use(workspace)
        workspace.refresh()
        return workspace

    def create(self, project: Project) -> Workspace:
        """Nothing is stored until something is changed in it."""
        workspace_id = secrets.token_urlsafe(16)
        workspace = Workspace(project, self._queue, Saver(self.store, workspace_id), workspace_id)
        with self._lock:
            self._use(workspace)
        return workspace

    def delete(self, workspace: Workspace) -> None:
        """Neither its jobs nor another tab can bring it back."""
        self.store.delete(workspace.id)
        workspace.saver = None
        for job in workspace.jobs.values():
            job.cancel()
        with self._lock:
            self._alive.pop(workspace.id, None)
            if workspace in self._recent:
                self._recent.remove(workspace)

    def keep_saving(self) -> None:
        """Until `close`, try now and then to save what could not be, with or without a browser."""

        def retry() -> None:
            while not self._closed.wait(RETRY_SECONDS):
                self._save_unsaved()

        threading.Thread(target=retry, name="hgap-saving", daemon=True).start()

    def close(self) -> None:
        """At the server's end: stop every job, keep its best plan, and save what is not saved."""
        self._closed.set()
        jobs = [job for workspace in self._in_memory() for job in list(workspace.jobs.values())]
        for job in jobs:
            if job.active:
                job.cancel()
        deadline = time.monotonic() + _STOPPING_SECONDS
        for job in jobs:
            job.wait(max(deadline - time.monotonic(), 0))
        if lost := self._save_unsaved():
            _log.error("The last changes to %s are lost.", count_text(lost, "workspace"))

    def _save_unsaved(self) -> int:
        """Gives how many are still not saved."""
        unsaved = list(filter(_is_unsaved, self._in_memory()))
        for workspace in unsaved:
            try:
                workspace.refresh()
            except Exception:
                _log.exception("A workspace could not be saved")
        return sum(map(_is_unsaved, unsaved))

    def _in_memory(self) -> list[Workspace]:
        with self._lock:
            return list(self._alive.values())

    def _use(self, workspace: Workspace) -> None:
        self._alive[workspace.id] = workspace
        others = [other for other in self._recent if other is not workspace]
        held = [other for other in others[:-RECENT] if _is_needed(other)]
        self._recent = deque([*held, *others[-RECENT:], workspace])


def _is_unsaved(workspace: Workspace) -> bool:
    return workspace.saver is not None and workspace.saver.fault is not None


def _is_needed(workspace: Workspace) -> bool:
    return _is_unsaved(workspace) or any(job.active for job in list(workspace.jobs.values()))
