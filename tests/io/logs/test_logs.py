import gzip
import io
import zipfile
from datetime import UTC, datetime, timedelta

import openpyxl
import pytest

from hgap.io.logs import read_logs, rows
from hgap.model import InputError
from tests.trucks import EPOCH

HEADER = "time,vehicle,lat,lon"


def read(*lines, **options):
    return read_logs([("log.csv", "\n".join(lines).encode())], **options)


def with_column(header, cells, **options):
    lines = (f"{EPOCH + 10 * n},T,43,-76,{cell}" for n, cell in enumerate(cells))
    return read(f"{HEADER},{header}", *lines, **options)


def gpx(name, *points):
    body = "".join(
        f'<trkpt lat="{lat}" lon="-76"><time>2026-01-15T04:00:{s:02}Z</time>{more}</trkpt>'
        for s, lat, more in points
    )
    return f"<gpx><trk><name>{name}</name><trkseg>{body}</trkseg></trk></gpx>".encode()


@pytest.mark.parametrize(
    "cell",
    [
        "2026-01-15T04:00:10",
        "2026-01-14 23:00:10-05:00",
        "2026/01/15 04:00:10+00",
        "2026-01-15 04:00:10.000 UTC",
        "1/14/2026 11:00:10 PM EST",
        "1/15/26 4:00:10 a.m.",
        "15/01/2026 04:00:10",
        "15.01.2026 04.00.10",
        "15.01.2026 04:00:10 Uhr",
        "15-Jan-26 04:00:10",
        "Thu Jan 15 04:00:10 UTC 2026",
        "Thu Jan 15 2026 05:00:10 GMT+0100 (Central European Time)",
        "04:00:10 15/01/2026",
        "20260115T040010Z",
        "1768449610",
        "1768449610000",
        "46037.16678241",
    ],
)
def test_every_spelling_of_a_time(cell):
    assert read(HEADER, f"{cell},T,43,-76").time.tolist() == [EPOCH + 10]


@pytest.mark.parametrize(
    "cells", ["2026-01-15,04:00:10", "15/1/2026,4:00:10 AM", "20260115,40010", "46037,0.166782"]
)
def test_a_date_and_a_time_in_two_columns(cells):
    assert read("Date,Time,lat,lon", f"{cells},43,-76").time.tolist() == [EPOCH + 10]


def test_an_ambiguous_date_is_refused_until_something_settles_it():
    row = "01/02/2026 04:00:00,T,43,-76"
    with pytest.raises(InputError, match=r"could be 1 February or 2 January.*--dates"):
        read(HEADER, row)
    january, february = EPOCH - 13 * 86400, EPOCH + 17 * 86400
    assert read(HEADER, row, dates="day-first").time[0] == february
    assert read(HEADER, row, row.replace("/02", "/13")).time[0] == january
    assert read(HEADER, row, row.replace("/02", "/03")).time[0] == january


def test_a_zone_applies_to_the_times_that_name_none():
    lines = "2026-01-14 23:00:00,T,43,-76", "2026-01-15T04:00:10Z,T,43,-76"
    log = read(HEADER, *lines, time_zone="America/New_York")
    assert log.time.tolist() == [EPOCH, EPOCH + 10]
    assert "Some times name no zone" in read(HEADER, *lines).notes[0]
    assert read(f"{HEADER},Time zone", f"{lines[0]},EST").time.tolist() == [EPOCH]
    assert read(HEADER, lines[0]).zone is None


@pytest.mark.parametrize("way", [1, -1])
def test_the_hour_that_comes_twice_is_told_by_the_order_of_the_rows(way):
    minutes = [*range(50, 120), *range(60, 125)]
    lines = [f"2026-11-01 0{n // 60}:{n % 60:02}:30,T,43,-76" for n in minutes][::way]
    log = read(HEADER, *lines, time_zone="Eastern Standard Time")
    assert ((log.time - log.time[0]).tolist(), log.notes) == (list(range(0, 135 * 60, 60)), ())
    assert "go back by an hour" in read(HEADER, *lines).notes[0]
    assert "read as the first" in read(HEADER, *sorted(lines), time_zone="Eastern").notes[0]


def test_a_clock_that_was_not_yet_set_gives_no_time():
    times = "1980-01-06 00:00:12", "2026-01-15 04:00:00", "2026-01-15 04:00:10"
    log = read(HEADER, *(f"{time},T,43,-76" for time in times))
    assert (len(log), log.notes) == (2, ("Not read, for want of a time: row 2.",))


def test_clocks_with_no_date_run_over_midnight():
    log = read(HEADER, "00:00:05,T,43.1,-76", "23:59:55,T,43,-76")
    assert (log.lat.tolist(), log.time[1] - log.time[0]) == ([43, 43.1], 10)


def test_times_that_lost_their_seconds_are_spread_in_the_files_order():
    lines = [f"2026-01-15 04:0{n // 2},T,43.00{n},-76" for n in (3, 2, 1, 0)]
    log = read(HEADER, *lines)
    assert (log.time - EPOCH).tolist() == [0, 30, 60, 90]
    assert log.lat.tolist() == [43, 43.001, 43.002, 43.003]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Latitude;Longitude", "43,5;-76,25"),
        ("GPS Lat (deg);GPS Lon (deg)", "43.5 N;76.25 W"),
        ("lat;lng", "43°30'N;W 76° 15' 0"),
        ("X;Y;Vehicle latitude;Vehicle longitude", "930000;1100000;43.5;-76.25"),
        ("Where", "43.5, -76.25"),
        ("shape", "POINT (-76.25 43.5)"),
    ],
)
def test_every_spelling_of_a_position(header, cells):
    log = read("Trip report", "", f"Seen;{header}", f"2026-01-15 04:00:00;{cells}")
    assert (log.lat[0], log.lon[0], log.vehicles) == (43.5, -76.25, ("log",))


def test_rows_are_put_in_order_and_those_left_out_are_named():
    lines = ["30,T 10,43,-76", "20,T 9,43,-76", "10,T\xa010,43.001,-76", "40,T 9,0,0", "Total,,,"]
    log = read(HEADER, *lines, HEADER, "50,T 9,,")
    assert (log.vehicles, log.vehicle.tolist()) == (("T 9", "T 10"), [0, 1, 1])
    assert log.time.tolist() == [20, 10, 30]
    assert "Not read, for want of a time: row 6." in log.notes
    assert "No position, and so no fix: rows 5, 8." in log.notes


@pytest.mark.parametrize(
    ("header", "cells", "states"),
    [
        ("Spreader", "off,ON,,off", "0110"),
        ("Plow position", "Up,Down,Down,Up", "0110"),
        ("salt_rate", "0,12.5,300,0", "0110"),
        ("Sweeping", ",yes,yes,", "0110"),
        ("Status", "Driving,Spreading,Spreading,Idle", "0110"),
        ("Status", "Plow Down,Plow Down,Plow Down,Idle", "1110"),
        ("x1", ",Start Moving  Spreader On,Stop Moving,Spreader Off  Stop Moving", "0110"),
        ("event", "Plow Down,SPREADER_ON,Plow Up,Spreader Off", "1110"),
        ("event", "Front Plow Down,Wing Up,Ignition Off,Ignition On", "1100"),
        ("FRONTPLOWSTATE", "9999,1,0,9999", "0100"),
        ("Plow Up", "1,0,0,1", "0110"),
        ("Plow Up/Down", "0,1,1,0", "0110"),
        ("Spreader", "off,on,on,Error,on,off", "011010"),
        ("Activity", "Travelling,Plowing,Plowing and Salting,Not plowing", "0110"),
        ("Événement", ",Début épandage,,Fin épandage", "0110"),
        ("Lame", "levée,baissée,baissée,levée", "0110"),
        ("Salt (kg)", "900,850,800,800", "2222"),
        ("address", "Salt Road End,Main St,,", "2222"),
        ("speed", "0,12,13,0", "2222"),
    ],
)
def test_states_and_events(header, cells, states):
    assert "".join(map(str, with_column(header, cells.split(",")).state)) == states


def test_a_setting_beside_a_switch_is_no_state():
    assert with_column("spreader,salt rate", ["off,200", "on,200"]).state.tolist() == [0, 1]


def test_serving_names_values_or_events():
    assert with_column("DI1", ["A", "B", "C"], serving="di1=A,B").state.tolist() == [1, 1, 0]
    events = ["Aux Motor On", "Plow Up", "Aux Motor off", "Plow Down"]
    assert with_column("what", events, serving="what=Aux Motor On").state.tolist() == [1, 1, 0, 0]
    assert 'also switch "aux motor"' in with_column("event", events).notes[0]


def test_serving_may_name_several_columns():
    log = with_column("Aux 1,Aux 2", ["0,0", "1,0", "0,1"], serving=["Aux 1=1", "Aux 2=1"])
    assert log.state.tolist() == [0, 1, 1]


def test_events_of_no_known_tool_are_pointed_out():
    assert 'switch "input 1"' in with_column("Reason", ["Input 1 On", "Input 1 Off"]).notes[0]


@pytest.mark.parametrize(
    ("cells", "vehicles"), [("True,False", ("log",)), ("yes,no", ("log",)), ("1,2", ("1", "2"))]
)
def test_a_column_called_plow_is_a_switch_or_a_name(cells, vehicles):
    lines = (f"{EPOCH + n},43,-76,{cell}" for n, cell in enumerate(cells.split(",") * 4))
    assert read("time,lat,lon,Plow", *lines).vehicles == vehicles


def test_a_state_lasts_into_the_next_file_but_not_the_next_vehicle():
    texts = [
        f"{HEADER},event\n10,T,43,-76,Plow Down",
        f"{HEADER},event\n20,T,43,-76,\n20,U,43,-76,",
    ]
    files = [(f"{n}.csv", text.encode()) for n, text in enumerate(texts)]
    assert read_logs(files).state.tolist() == [1, 1, 0]


def test_a_workbook_with_a_sheet_for_each_vehicle():
    book = openpyxl.Workbook()
    book.active.append(["Made for", "Public Works"])
    for name in ("North", "South"):
        sheet = book.create_sheet(name)
        sheet.append(["Date", "Time", "Lat", "Long"])
        sheet.append([datetime(2026, 1, 15), timedelta(hours=4), 43.125, -76.25])
    book.save(file := io.BytesIO())
    log = read_logs([("week.xlsx", file.getvalue())])
    assert (log.vehicles, log.time.tolist(), log.lat[0]) == (
        ("North", "South"),
        [EPOCH] * 2,
        43.125,
    )
    assert log.notes == ('Not read, as no log: the sheet "Sheet".',)


def test_a_web_page_that_is_called_a_workbook():
    cells = HEADER.split(","), (EPOCH, "T", 43, -76)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in cells)
    assert read_logs([("log.xls", f"<table>{body}</table>".encode())]).time.tolist() == [EPOCH]


def test_gpx_tracks_of_one_name_at_one_time_are_two_vehicles():
    on = "<extensions><spreader>on</spreader></extensions>"
    first, second = gpx("Track", (0, 43, ""), (9, 43, on)), gpx("Track", (5, 44, ""), (15, 44, ""))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("b.gpx.gz", gzip.compress(second))
    log = read_logs([("a.gpx", first), ("again.gpx", first), ("more.zip", file.getvalue())])
    assert (log.vehicles, log.zone) == (("Track", "Track (2)"), UTC)
    assert ((log.time - EPOCH).tolist(), log.state.tolist()) == ([0, 9, 5, 15], [0, 1, 2, 2])


MIXED = [f"{n},{43 + n % 2},-76,{n % 2}" for n in range(40)]


def test_columns_may_be_chosen():
    log = read("a,b,c,d", *MIXED, columns={"time": "a", "lat": "b", "lon": "c", "vehicle": "d"})
    assert log.vehicles == ("0", "1")


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        ([" "], {}, "log.csv: The file is empty"),
        ([HEADER], {}, "have no rows"),
        (['[{"time": 1, "lat": 43, "lon": -76}]'], {}, "The file is JSON"),
        (["<kml><Document/></kml>"], {}, "The file is XML"),
        (["time,a,b", "1,2,3"], {}, 'recognised as "lat" or "lon"'),
        ([HEADER, "soon,T,43,-76"], {}, 'In row 2, the time in "time" is "soon"'),
        ([HEADER, *["2026-01-15,T,43,-76"] * 3], {}, "no time of day"),
        ([HEADER, "1,T,4767000,410000"], {}, "may be projected"),
        ([HEADER, "1,T,-122.3,47.6"], {}, "seem to be swapped"),
        ([HEADER, "1,T,north,west"], {}, "Write them in degrees"),
        ([HEADER, "1,T,43,5,-76,2"], {}, "Row 2 has 6 cells"),
        ([HEADER, '1,"T,43,-76', *["2,T,43,-76"] * 9], {}, "Row 2 has a quotation mark"),
        (["time,lat,lon,d", *MIXED], {}, "leap to and fro"),
        ([HEADER, "1,T,43,-76"], {"serving": "plow=1"}, 'no column "plow"'),
        ([f"{HEADER},d", "1,T,43,-76,a"], {"serving": "d=b"}, 'No row has "b"'),
        ([HEADER, "1,T,43,-76"], {"columns": {"vehicle": "unit"}}, 'no column "unit"'),
        ([HEADER, "1,T,43,-76"], {"time_zone": "Mars"}, "is no time zone"),
        (["<gpx><rte><rtept lat='1' lon='2'/></rte></gpx>"], {}, "no track with times"),
    ],
)
def test_refusals(lines, options, message):
    with pytest.raises(InputError, match=message):
        read(*lines, **options)


def test_the_limit(monkeypatch):
    monkeypatch.setattr(rows, "MOST_ROWS", 2)
    with pytest.raises(InputError, match="more than the limit of 2 rows"):
        with_column("x1", "abc")
