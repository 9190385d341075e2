"""Which column of a tracker's table is which."""

from collections.abc import Callable, Mapping, Sequence

from hgap.io.attributes.columns import Synonyms
from hgap.io.logs.positions import is_position
from hgap.io.logs.states import is_switch
from hgap.io.logs.times import has_clock, is_dated
from hgap.io.quoting import quoted
from hgap.model import InputError
from hgap.text.headers import bare, header_words
from hgap.text.phrases import list_some

_VEHICLES = (
    "vehicle truck unit asset device tracker fahrzeug vehicule véhicule vehiculo vehículo voertuig"
)
_NAMED = ("name", "", "number", "no", "nr", "label", "id")
_HEADERS = {
    "lat": "lat latitude gpslat gpslatitude latdd breite breitengrad latitud breedtegraad y "
    "pointy yposition",
    "lon": "lon lng long longitude gpslon gpslng gpslong gpslongitude londd länge längengrad "
    "longitud lengtegraad x pointx xposition",
    "position": "position latlon latlng latlong coordinates coords gps geometry wkt",
    "time": "gpstime fixtime timestamp datetime gpsdatetime time timeutc utctime utc timestamputc "
    "localtime eventtime recordedat unixtime epoch logdt ts t zeit uhrzeit heure hora",
    "date": "date gpsdate eventdate localdate utcdate datum fecha",
    "zone": "timezone tz utcoffset",
    "vehicle": " ".join(word + ending for word in _VEHICLES.split() for ending in _NAMED)
    + " registration reg plate licenseplate fleetnumber fleetno callsign kennzeichen kenteken "
    "immatriculation matricula matrícula equipment equipmentid imei vin",
}
ROLES: Synonyms = {role: headers.split() for role, headers in _HEADERS.items()}
"""The headers that each role goes by, best first."""
_NO_VEHICLE = {"speed", "type", "status", "state", "time", "date", "heading", "odometer", "group"}
_RECEIVED = {"server", "received", "upload", "uploaded", "inserted", "created"}


class LogColumnsNeeded(InputError):
    """The headers do not say which column holds something. `columns=` or `--log-column` does."""

    missing: tuple[str, ...] = ()
    headers: tuple[str, ...] = ()


def completed(
    by_name: Mapping[str, str], sample: Mapping[str, Sequence[str]], chosen: Mapping[str, str]
) -> dict[str, str]:
    """The roles that the headers give, and then those that their words or the cells show."""
    roles = dict(by_name)

    def mostly(header: str, test: Callable[[str], bool]) -> bool:
        cells = sample[header][:50]
        return 2 * sum(map(test, cells)) > len(cells)

    def take(role: str, test: Callable[[str], object]) -> None:
        spare = [header for header in sample if header not in roles.values() and test(header)]
        spare.sort(key=lambda header: not _RECEIVED.isdisjoint(header_words(header)))
        if spare and role not in roles and role not in chosen:
            roles[role] = spare[0]

    def worded(*words: str) -> Callable[[str], object]:
        return lambda header: set(words).intersection(header_words(header))

    for role, words in (("lat", ("lat", "latitude")), ("lon", ("lon", "lng", "long", "longitude"))):
        # X and Y beside them are often projected.
        if roles.get(role, "").lower() in ("x", "y") and any(map(worded(*words), sample)):
            roles = {r: header for r, header in roles.items() if r != role or r in chosen}
        take(role, worded(*words))
    if "lat" in roles and "lon" in roles and "position" not in chosen:
        roles.pop("position", None)
    else:
        take("position", lambda header: mostly(header, is_position))
    take("time", lambda header: mostly(header, has_clock) and mostly(header, is_dated))
    if "time" not in roles and "date" in roles and mostly(roles["date"], has_clock):
        is_midnight = mostly(roles["date"], lambda cell: cell.endswith("00:00:00"))
        roles |= {} if is_midnight else {"time": roles.pop("date")}
    take("time", lambda header: mostly(header, has_clock))
    take("time", worded("time", "timestamp"))
    if "time" in roles and mostly(roles["time"], _is_whole_moment):
        roles.pop("date", None)
    else:
        take("date", lambda header: mostly(header, is_dated))
    names_one = worded(*_VEHICLES.split())
    take("vehicle", lambda header: names_one(header) and not worded(*_NO_VEHICLE)(header))
    take(
        "vehicle",
        lambda header: (
            bare(header) in ("name", "label", "id", "driver", "plow", "plough")
            and 4 * len(set(sample[header])) <= len(sample[header])
            and not is_switch(sample[header])
        ),
    )
    _require(roles, list(sample))
    return roles


def _is_whole_moment(cell: str) -> bool:
    return is_dated(cell) or (cell[:9].isdigit() and len(cell) > 8)


def _require(roles: Mapping[str, str], headers: Sequence[str]) -> None:
    needed = ("time",) if "position" in roles else ("lat", "lon", "time")
    if missing := tuple(role for role in needed if role not in roles):
        error = LogColumnsNeeded(
            f"No column was recognised as {' or '.join(map(quoted, missing))}. The columns are "
            f"{list_some(list(map(quoted, headers)), 12)}. Give a log the header "
            f"time,vehicle,lat,lon, or say which is which (--log-column {missing[0]}=HEADER on "
            "the command line)."
        )
        error.missing, error.headers = missing, tuple(headers)
        raise error
