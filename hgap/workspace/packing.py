"""Turn a workspace's values into the store's parts, and back.

A value is JSON with its dataclass's field names, so a field that is added later takes its default.
Such a field needs a step in `schema.MIGRATIONS`, so that earlier versions leave the store alone.
A network is cut into chunks of streets, so that an edit writes only the chunks that it touched.
The stops of a chunk are a part of their own, which an edit of a street leaves alone.
"""

import hashlib
import json
import threading
import zlib
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache, partial
from itertools import chain, islice, pairwise
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar, get_args, get_origin, get_type_hints
from weakref import WeakValueDictionary

from cattrs import BaseValidationError, Converter
from cattrs.strategies import configure_union_passthrough

from hgap.experiments.trials import Outcome
from hgap.io.stop_columns import stop_columns, stops_from
from hgap.model import Fleet, InputError, Instance, Plan, Result, Route, Step, Stop, Street
from hgap.model.plan import recost
from hgap.model.route import fuller
from hgap.model.scenario import Scenario
from hgap.workspace.kept import File, Kept
from hgap.workspace.store import Part, Store, StoreError

T = TypeVar("T")
_MEAN_CHUNK = 256
_MOST_COMPRESSED = 16_000_000
"""A larger file is stored as it is, since packing it would hold up its reading."""
_RECENT = 6
_BULKY = ("shape", "attributes")
"""The fields of a street that are stored apart, as most edits leave them alone."""
_SLIM = tuple(field.name for field in fields(Street) if field.name not in (*_BULKY, "stops"))
_UNREADABLE = (BaseValidationError, InputError, LookupError, TypeError, ValueError, zlib.error)


class _Chunk(NamedTuple):
    """Some items of a network, and the parts that hold them."""

    items: Sequence[Any]
    keys: tuple[str, ...]


class Packer:
    """Packs and unpacks for one workspace. The same part gives the same object while it lives."""

    def __init__(self, store: Store, workspace: str) -> None:
        self._read = partial(store.part, workspace)
        self._alive: WeakValueDictionary[str, Any] = WeakValueDictionary()
        self._recent: deque[Any] = deque(maxlen=_RECENT)
        self._lock = threading.RLock()
        self.chunks: dict[object, _Chunk] = {}
        """Those of the last network packed or unpacked, by their items' ids and by their keys."""
        self._converter = Converter(detailed_validation=False)
        # A whole number must stay one where a float is allowed.
        self._converter.register_structure_hook(float, lambda number, _: number)
        configure_union_passthrough(str | bool | int | float | None, self._converter)
        self._converter.register_structure_hook_func(
            lambda kind: get_origin(kind) is Kept,
            lambda key, kind: Kept.stored(key, partial(self.value, get_args(kind)[0], key)),
        )
        plain_step = self._converter.get_structure_hook(Step)
        self._converter.register_structure_hook(Step, partial(_step, plain_step))
        # One that was stored earlier lacks the last fields.
        self._converter.register_structure_hook(Outcome, lambda entry, _: Outcome(*entry))
        plain_scenario = self._converter.get_structure_hook(Scenario)
        self._converter.register_structure_hook(
            Scenario,
            lambda entries, kind: plain_scenario(
                entries | {"fleet": self._structured(Fleet, entries["fleet"])}, kind
            ),
        )
        self._converter.register_structure_hook(Instance, lambda key, kind: self.value(kind, key))
        self._converter.register_structure_hook(Plan, lambda key, kind: self.value(kind, key))

    def document(self, kind: type[T], text: str) -> T:
        """Read a document. What it keeps is read only when it is wanted."""
        try:
            return self._converter.structure(json.loads(text), kind)
        except _UNREADABLE as error:
            raise StoreError("its entry in the store is damaged") from error

    def value(self, kind: type[T], key: str) -> T:
        with self._lock:
            value = self._alive.get(key)
            if value is None:
                try:
                    value = self._alive[key] = self._unpack(kind, key)
                except _UNREADABLE as error:
                    raise StoreError("a part of it is damaged in the store") from error
            if kind is not File and not any(value is other for other in self._recent):
                self._recent.append(value)
            return value

    def key_of(self, value: object) -> str | None:
        with self._lock:
            return next((key for key, known in self._alive.items() if known is value), None)

    def know(self, key: str, value: object) -> None:
        """Note that the store has this value."""
        with self._lock:
            if self._alive.setdefault(key, value) is value and not isinstance(value, File):
                self._recent.append(value)

    def _unpack(self, kind: Any, key: str) -> Any:
        data = zlib.decompress(self._read(key))
        if kind is File:
            name, _, content = data.partition(b"\0")
            return File(name.decode(errors="surrogatepass"), content)
        entries = json.loads(data)
        if kind is Plan:
            return _as_costed_now(Plan(**self._structured(kind, entries)))
        if kind is not Instance:
            return kind(**self._structured(kind, entries))
        chunks: dict[object, _Chunk] = {}
        items = {
            name: self._items(entries.pop(name, []), make, chunks)
            for name, make in (
                ("streets", self._streets),
                ("coordinates", lambda key: [(at, tuple(point)) for at, point in self._rows(key)]),
                ("turns", self._rows),
                ("stops", lambda key: list(chain.from_iterable(self._stops(key)))),
            )
        }
        self.chunks = _with_their_bulk(chunks)
        return Instance(
            tuple(items["streets"]),
            coordinates=dict(items["coordinates"]),
            turns=tuple(items["turns"]),
            stops=tuple(items["stops"]),
            **self._structured(Instance, entries),
        )

    def _structured(self, kind: type, entries: Mapping[str, Any]) -> dict[str, Any]:
        hints, structure = _hints(kind), self._converter.structure
        return {name: structure(entry, hints[name]) for name, entry in entries.items()}

    def _items(
        self, listed: list[list[str]], make: Callable[..., list[Any]], chunks: dict[object, _Chunk]
    ) -> list[Any]:
        items: list[Any] = []
        for keys in map(tuple, listed):
            chunk = self.chunks.get(keys) or _Chunk(make(*keys), keys)
            chunks[keys] = chunks[_identity(chunk.items)] = chunk
            items += chunk.items
        return items

    def _rows(self, key: str) -> Any:
        return json.loads(zlib.decompress(self._read(key)))

    def _stops(self, key: str) -> list[tuple[Stop, ...]]:
        """Those of each street in a chunk."""
        counts, columns = self._rows(key)
        stops = iter(stops_from(columns, sum(counts)))
        return [tuple(islice(stops, count)) for count in counts]

    def _streets(self, slim_key: str, bulky_key: str, stops_key: str = "") -> list[Street]:
        hints, structure = _hints(Street), self._converter.structure
        slim, bulky = self._rows(slim_key), self._rows(bulky_key)
        columns: dict[str, Sequence[Any]] = {
            name: structure(column, list[hints[name]])  # type: ignore[valid-type]
            for name, column in slim.items()
        }
        columns["shape"] = [tuple(map(tuple, shape)) for shape in bulky[::2]]
        columns["attributes"] = bulky[1::2]
        if stops_key:
            known = self.chunks.get(stops_key)
            columns["stops"] = known.items if known else self._stops(stops_key)
        rows = zip(*columns.values(), strict=True)
        return [Street(**dict(zip(columns, row, strict=True))) for row in rows]


class Parcel:
    """One save: a document's text, and the parts that the store lacks for it."""

    def __init__(self, packer: Packer, document: object, stored: set[str]) -> None:
        self.parts: dict[str, Part] = {}
        self.roots: set[str] = set()
        self._packer, self._stored = packer, stored
        self._packed: dict[int, tuple[str, Any]] = {}
        self._kept: list[tuple[Kept[Any], str, type]] = []
        self.text = _json(document, self._root)

    def delivered(self) -> None:
        """Once the store has it all, memory need not."""
        for key, value in self._packed.values():
            self._packer.know(key, value)
        for kept, key, kind in self._kept:
            kept.release(key, partial(self._packer.value, kind, key))

    def _root(self, value: Any) -> Any:
        if not isinstance(value, Kept):
            return _plain(value)
        key = value.key
        if key is None or key not in self._stored:
            content = value.value
            key = self._key(content)
            self._kept.append((value, key, type(content)))
        self.roots.add(key)
        return key

    def _key(self, value: Instance | Plan | Result | File) -> str:
        if id(value) not in self._packed:
            key = self._packer.key_of(value)
            if key is None or key not in self._stored:
                key = self._pack(value)
            self._packed[id(value)] = key, value
        return self._packed[id(value)][0]

    def _pack(self, value: Instance | Plan | Result | File) -> str:
        if isinstance(value, File):
            return self._add(value.name.encode(errors="surrogatepass") + b"\0" + value.data)
        entries, needs = _plain(value), []
        if isinstance(value, Instance):
            listed = self._network(value)
            entries |= listed
            needs += [key for chunks in listed.values() for keys in chunks for key in keys]
        for name, entry in entries.items():
            if isinstance(entry, Instance | Plan):
                entries[name] = self._key(entry)
                needs.append(entries[name])
        return self._add(_json(entries).encode(), needs)

    def _network(self, instance: Instance) -> dict[str, list[tuple[str, ...]]]:
        before = self._packer.chunks
        chunks: dict[object, _Chunk] = {}

        def packed(items: Sequence[Any], pack: Callable[..., tuple[str, ...]]) -> tuple[str, ...]:
            identity = _identity(items)
            chunk = before.get(identity)
            if chunk is None or not all(
                key in self._stored or key in self.parts for key in chunk.keys
            ):
                chunk = _Chunk(items, pack(items))
            chunks[identity] = chunk
            return chunk.keys

        def rows(items: Sequence[Any]) -> tuple[str, ...]:
            return (self._add(_json(items).encode()),)

        def streets(items: Sequence[Street]) -> tuple[str, ...]:
            slim = {name: list(map(attrgetter(name), items)) for name in _SLIM}
            keys = self._add(_json(slim).encode()), *packed(_bulk(items), rows)
            held = [street.stops for street in items]
            return keys + packed(held, stops) if any(held) else keys

        def stops(held: Sequence[Sequence[Stop]]) -> tuple[str, ...]:
            return rows([list(map(len, held)), stop_columns(list(chain.from_iterable(held)))])

        ends = [street.tail + street.head for street in instance.streets]
        points, turns = list(instance.coordinates.items()), instance.turns
        listed = {
            "streets": [packed(chunk, streets) for chunk in _cut(instance.streets, ends)],
            "coordinates": [
                packed(chunk, rows) for chunk in _cut(points, list(instance.coordinates))
            ],
            "turns": [
                packed(chunk, rows) for chunk in _cut(turns, ["".join(t.path) for t in turns])
            ],
            "stops": [
                packed(chunk, lambda some: stops([some]))
                for chunk in _cut(instance.stops, [f"{s.id} {s.number}" for s in instance.stops])
            ],
        }
        self._packer.chunks = _with_their_bulk(chunks)
        return listed

    def _add(self, data: bytes, needs: Sequence[str] = ()) -> str:
        key = hashlib.blake2b(data, digest_size=16).hexdigest()
        if key not in self._stored and key not in self.parts:
            self.parts[key] = Part(zlib.compress(data, len(data) < _MOST_COMPRESSED), tuple(needs))
        return key


def _with_their_bulk(chunks: dict[object, _Chunk]) -> dict[object, _Chunk]:
    """Add the parts that chunks of streets store apart, which the next version may share."""
    for chunk in list(chunks.values()):
        if isinstance(chunk.items[0], Street):
            bulk = _bulk(chunk.items)
            chunks[chunk.keys], chunks[_identity(bulk)] = chunk, _Chunk(bulk, chunk.keys[1:2])
            for key in chunk.keys[2:]:
                held = [street.stops for street in chunk.items]
                chunks[key] = chunks[_identity(held)] = _Chunk(held, (key,))
    return chunks


def _step(plain: Callable[[Any, type], Step], entry: list[Any], kind: type) -> Step:
    """A step's part and further demands follow its fields, if it has any."""
    count = len(Step._fields)
    step = plain(entry[:count], kind)
    return fuller(step, entry[count], tuple(entry[count + 1 :])) if entry[count:] else step


def _as_costed_now(plan: Plan) -> Plan:
    """An earlier version may have costed the same drive differently, as it did U-turns on loops."""
    with suppress(InputError):
        return recost(plan, plan.instance)
    return plan


def _cut(items: Sequence[T], names: Sequence[str]) -> Iterator[Sequence[T]]:
    """Chunks that begin at items chosen by name, so that one more or less moves no other cut."""
    hashes = (zlib.crc32(name.encode(errors="surrogatepass")) for name in names)
    cuts = [index for index, hashed in enumerate(hashes) if index and not hashed % _MEAN_CHUNK]
    return (items[start:end] for start, end in pairwise([0, *cuts, len(items)]) if end > start)


def _bulk(streets: Sequence[Street]) -> list[Any]:
    return list(chain.from_iterable(map(attrgetter(*_BULKY), streets)))


def _identity(items: Sequence[Any]) -> tuple[int, ...]:
    """A junction's pair of name and point is made afresh each time, so it goes by those two."""
    is_point = type(items[0]) is tuple and len(items[0]) == 2 and isinstance(items[0][0], str)
    return tuple(map(id, chain.from_iterable(items) if is_point else items))


def _plain(value: Any) -> Any:
    """What JSON holds in place of a value that it does not know."""
    if is_dataclass(value):
        entries = {field.name: getattr(value, field.name) for field in fields(value) if field.init}
        if isinstance(value, Route):
            entries["steps"] = [
                (*step, step.part, *step.demands) if step.part or step.demands else step
                for step in value.steps
            ]
        return entries
    if isinstance(value, Mapping):
        return dict(value)
    # What remains is a set, or a number of NumPy's.
    return sorted(value) if isinstance(value, set | frozenset) else value.item()


def _json(value: object, default: Callable[[Any], Any] = _plain) -> str:
    return json.dumps(value, default=default, separators=(",", ":"), check_circular=False)


_hints = cache(get_type_hints)
