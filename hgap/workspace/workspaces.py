"""Every user's workspace, found by its id. Memory holds only those in use."""

import secrets
import threading
from collections import deque
from weakref import WeakValueDictionary

from hgap.model import Project
from hgap.workspace.jobs import JobQueue
from hgap.workspace.saving import Saver
from hgap.workspace.store import Store
from hgap.workspace.workspace import Workspace

RECENT = 12
"""So many stay in memory with no browser on them, so that a refresh reads nothing again."""


class Workspaces:
    """A workspace also stays in memory while a page or a job holds it, or it is not saved."""

    def __init__(self, queue: JobQueue, store: Store) -> None:
        self.store, self._queue = store, queue
        self._alive: WeakValueDictionary[str, Workspace] = WeakValueDictionary()
        self._recent: deque[Workspace] = deque()
        self._lock = threading.Lock()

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

    def _use(self, workspace: Workspace) -> None:
        self._alive[workspace.id] = workspace
        others = [other for other in self._recent if other is not workspace]
        held = [other for other in others[:-RECENT] if _is_needed(other)]
        self._recent = deque([*held, *others[-RECENT:], workspace])


def _is_needed(workspace: Workspace) -> bool:
    is_unsaved = workspace.saver is not None and workspace.saver.fault is not None
    return is_unsaved or any(job.active for job in list(workspace.jobs.values()))
