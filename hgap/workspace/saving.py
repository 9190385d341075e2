"""Keep one workspace's contents and the store in step, while other servers use that store too."""

import logging
import secrets
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from hgap.editing.history import History
from hgap.workspace.contents import Contents, Network, Tracking, Version
from hgap.workspace.kept import Kept
from hgap.workspace.packing import Packer, Parcel
from hgap.workspace.store import OvertakenError, Store, StoreError

T = TypeVar("T")
_log = logging.getLogger(__name__)


class Saver:
    """Its caller holds the workspace's lock."""

    def __init__(self, store: Store, workspace: str) -> None:
        self.store, self._id = store, workspace
        self.revision = 0
        self.fault: str | None = None
        """Why the last changes are not saved."""
        self._packer = Packer(store, workspace)
        self._roots: set[str] | None = None
        self._changed: dict[str, float] = {}
        self._last_run = 0

    def load(self) -> Contents | None:
        """What the store has, if that differs from what was last saved or loaded here."""
        if self.store.revision(self._id) == self.revision:
            return None
        found = self.store.load(self._id)
        if found is None:
            return None
        contents = self._packer.document(Contents, found[1])
        self._agree(found[0], contents, None)
        return contents

    def save(self, contents: Contents) -> Contents:
        """Gives what is now saved, which is other contents if another server got in between."""
        try:
            while True:
                try:
                    self._write(contents)
                    break
                except (OvertakenError, StoreError):
                    if self.store.revision(self._id) == self.revision:
                        raise
                    contents = self._merged(contents)
            self.fault = None
        except (StoreError, OvertakenError) as error:
            if self.fault != str(error):
                _log.warning("A workspace is not saved in %s: %s", self.store.path, error)
            self.fault = str(error) or "another server keeps changing this workspace"
        return contents

    def _write(self, contents: Contents) -> None:
        parcel = Parcel(self._packer, contents, self.store.keys(self._id))
        dropped = self._roots is None or not self._roots <= parcel.roots
        roots = parcel.roots if dropped else None
        self.store.save(self._id, self.revision, parcel.text, parcel.parts, roots)
        parcel.delivered()
        self._agree(self.revision + 1, contents, parcel.roots)

    def _agree(self, revision: int, contents: Contents, roots: set[str] | None) -> None:
        self.revision, self._roots, self._last_run = revision, roots, contents.last_run
        self._changed = {network.id: network.changed for network in contents.networks}

    def _merged(self, ours: Contents) -> Contents:
        """The store's contents, with what was made here. A network that both changed is doubled."""
        changed, last_run = self._changed, self._last_run
        theirs = self.load()
        if theirs is None:
            # The store was set aside, or this workspace deleted, so all that memory has is new.
            theirs, changed, last_run = Contents([], ours.view), {}, 0
            self._agree(0, theirs, None)
        known = {network.id: network for network in theirs.networks}
        moved, numbers = [], {}
        for network in ours.networks:
            if network.changed != changed.get(network.id):
                other = known.get(network.id)
                if other and other.changed == changed.get(network.id):
                    theirs.networks.remove(other)
                    theirs.networks.append(network)
                    moved.append(network)
                elif rescued := _rescued(network, is_double=other is not None):
                    theirs.networks.append(rescued)
                    moved.append(rescued)
        for run in ours.runs:
            if run.number > last_run and (kept := _in_memory(run.kept)):
                run.kept, run.reading = kept, _in_memory(run.reading)
                theirs.last_run = numbers[run.number] = max(run.number, theirs.last_run + 1)
                run.number = theirs.last_run
                theirs.runs.append(run)
        for network in moved:
            network.renumber(numbers)
        if not theirs.networks:
            raise StoreError("the store no longer has this workspace")
        return theirs


def _rescued(network: Network, is_double: bool) -> Network | None:
    """A network's present version, with no need of what the store may have dropped."""
    present = network.history.present
    if instance := _in_memory(present.instance):
        version = Version(instance, _in_memory(present.reading), _in_memory(present.plan))
        rescued = replace(network, history=History(version), is_sample=False, upload=None)
        rescued.tracking = _rescued_logs(network.tracking)
        if compared := network.compared:
            origin = _in_memory(compared.instance)
            rescued.compared = replace(compared, instance=origin) if origin else None
        if curve := network.fleet_curve:
            origin = _in_memory(curve.instance)
            rescued.fleet_curve = replace(curve, instance=origin) if origin else None
        if is_double:
            rescued.id = secrets.token_hex(6)
        return rescued
    return None


def _rescued_logs(tracking: Tracking) -> Tracking:
    """They are matched again."""
    files = ((log, _in_memory(log.file)) for log in tracking.logs)
    logs = tuple(replace(log, file=file) for log, file in files if file)
    return replace(tracking, logs=logs, instance=None, plan=None, rests=(), matched=None)


def _in_memory(kept: Kept[T] | None) -> Kept[T] | None:
    with suppress(StoreError):
        return kept and Kept(kept.value)
    return None
