"""`--column` and `--serve`, shared out among a network and the files that go with it."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from hgap.io.attributes.columns import NoSuchColumn, chosen_among, is_role, unused_note
from hgap.io.quoting import quoted
from hgap.io.selection.conditions import Condition, cells_meeting, headers_for, meeting
from hgap.io.tables.table import Table
from hgap.model import InputError, Instance
from hgap.text.phrases import list_some

NETWORK = "network"


def _is_off_too(kind: str, role: str) -> bool:
    """Whether "ROLE=" also holds for a file, once an earlier one has taken it.

    It does not for columns that take the place of the network's, as a stop's demand does.
    """
    if kind == "stops":
        return role not in ("demand", "street", "prefix", "suffix")
    return kind in ("points", "sites")


class Asked:
    """Each file takes what fits its columns. What none has taken is refused at the end.

    A role may name its file, as in "stops.demand".
    """

    def __init__(
        self,
        columns: Mapping[str, str] | None = None,
        serve: Iterable[Condition] = (),
        close: Iterable[Condition] = (),
        priority_order: Sequence[str] = (),
    ) -> None:
        self.priority_order = priority_order
        self._columns = dict(columns or {})
        self._closing = [condition.column for condition in close]
        self._taken: set[str] = set()
        self._tried: set[Condition] = set()
        self._files: dict[str, tuple[Sequence[str], Collection[str]]] = {}
        self._open: dict[Condition, InputError | None] = dict.fromkeys(serve)
        """The conditions that are still to be met, each with the best reason why it was not."""

    def columns(self, kind: str, roles: Collection[str]) -> dict[str, str]:
        """The choices that may be meant for a file."""
        return {role: self._columns[key] for role, key in self._keys(kind, roles).items()}

    def take(self, kind: str, headers: Sequence[str], roles: Collection[str]) -> dict[str, str]:
        """Those that fit its headers."""
        self._files[kind] = [*filter(None, headers)], roles
        fitting, keys = chosen_among(headers, self.columns(kind, roles)), self._keys(kind, roles)
        self._taken.update(keys[role] for role in fitting)
        return fitting

    def streets(self, instance: Instance, notes: list[str]) -> dict[Condition, set[int]]:
        """The streets that meet each condition that is about them, and not about a later file."""
        met = {}
        for condition in list(self._open):
            try:
                met[condition] = meeting(instance, condition, notes)
                del self._open[condition]
            except InputError as refusal:
                self._open[condition] = self._open[condition] or refusal
        return met

    def claim(self, headers: Sequence[str]) -> list[Condition]:
        """The open conditions on these columns, if no file has tried them. The caller does."""
        untried = (one for one in self._open if one not in self._tried)
        claimed = [one for one in untried if headers_for(one.column, headers)]
        for condition in claimed:
            del self._open[condition]
        return claimed

    def rows(
        self, table: Table, name: str, *, is_list: bool = False, said: Collection[str] = ()
    ) -> Table:
        """The rows that meet the conditions on a table's columns.

        Notes the unused columns too, but for those of which that has been `said`.
        """
        kept, used = set(range(len(table.rows))), set()
        noun = table.places[0].partition(" ")[0] if table.places else "row"
        for condition in list(self._open):
            for header in headers_for(condition.column, table.header.cells)[:1]:
                self._tried.add(condition)
                place = table.header.cells.index(header)
                cells = [row[place] for row in table.rows]
                try:
                    kept &= cells_meeting(cells, condition, noun, table.notes)
                except InputError as refusal:
                    self._open[condition] = InputError(f"{name}: {refusal}")
                    continue
                if not kept:
                    raise InputError(f"No {noun} is left, once they are chosen by {condition}.")
                table.notes.append(
                    f"Chosen by {condition}: {len(kept):,} of its {len(cells):,} {noun}s."
                )
                used.add(header)
                del self._open[condition]
        closing = (headers_for(column, table.unused) for column in self._closing if is_list)
        known = used.union(said, *closing)
        table.notes.extend(unused_note([header for header in table.unused if header not in known]))
        return table.only(kept) if used else table

    def require_taken(self) -> None:
        """Refuse the first choice that no file had a use for."""
        for key, header in self._columns.items():
            if key not in self._taken:
                raise self._refusal(key, header)
        for condition, refusal in self._open.items():
            others = (file for kind, file in self._files.items() if kind != NETWORK)
            known = [quoted(header) for headers, _ in others for header in headers]
            message = str(refusal or f"There is no column {quoted(condition.column)}.")
            if known and " no column " in message:
                message += f" The other files have {list_some(known, 40)}."
            raise InputError(message)

    def _keys(self, kind: str, roles: Collection[str]) -> dict[str, str]:
        def is_meant(key: str) -> bool:
            if key not in self._columns:
                return False
            return bool(self._columns[key]) or key not in self._taken or _is_off_too(kind, key)

        asked = (key.removeprefix(f"{kind}.") for key in self._columns)
        roles = [*roles, *(role for role in asked if is_role(role, roles))]
        keys = {role: role for role in roles if is_meant(role)}
        return keys | {role: key for role in roles if (key := f"{kind}.{role}") in self._columns}

    def _refusal(self, key: str, header: str) -> InputError:
        kind, _, role = key.rpartition(".")
        files = {
            file_kind: file for file_kind, file in self._files.items() if kind in ("", file_kind)
        }
        if not files:
            return InputError(
                f"In {quoted(key)}, write one of {', '.join(self._files)} or nothing."
            )
        if having := {
            file_kind: headers
            for file_kind, (headers, roles) in files.items()
            if is_role(role, roles)
        }:
            listed = (
                f" The columns of the {file_kind} are "
                f"{list_some([*map(quoted, headers)], 12) or 'none'}."
                for file_kind, headers in having.items()
            )
            return NoSuchColumn(f"There is no column {quoted(header)}.{''.join(listed)}")
        roles = dict.fromkeys(role for _, file_roles in files.values() for role in file_roles)
        return InputError(f"{quoted(role)} is no column role. The roles are {', '.join(roles)}.")
