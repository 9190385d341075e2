"""The table of unloading sites."""

import pytest

from hgap.io import read, write
from hgap.model import Fleet, InputError
from hgap.model.fleet.sites import Site
from tests.io.attributes.networks import geojson, in_a_row, point
from tests.maps import noted, save

STREETS = "from,to,length (m),demand\nA,B,100,1\nB,C,100,1\nC,D,100,1\n"
TIMED = {"drive_speed": 36, "unload_cost": 300, "start_time": "06:00"}


def with_sites(folder, text, fleet=TIMED, **options):
    streets, sites = save(folder, "streets.csv", STREETS), save(folder, "sites.csv", text)
    return read(streets, depots="A", fleet=fleet, sites=sites, **options)


def test_each_site_has_its_time_its_hours_and_its_name(tmp_path):
    text = "site,name,unload_time,earliest,latest\nD,North Tip,10 min,7:00,2 pm\nB,,,,\nC,,0,,\n"
    instance = with_sites(tmp_path, text)
    assert instance.fleet.unload_at == ("D", "B", "C")
    assert instance.openings == {"D": (600, (3600, 8 * 3600)), "B": (300, None), "C": (0, None)}
    assert instance.place_names == {"D": "North Tip"}


def test_other_headers_and_a_chosen_column(tmp_path):
    text = "Tips of 2027\n\nJunction;Tipping time (min);Opens;Shuts;Phone\nD;7,5;6h30;15h;1\n"
    instance = with_sites(tmp_path, text, columns={"sites.latest": "Shuts"})
    assert instance.openings == {"D": (450, (1800, 9 * 3600))}
    assert noted(instance, 'Table of sites: Not used in planning: "Phone"')


def test_a_bare_time_is_seconds_and_a_note_says_so(tmp_path):
    instance = with_sites(tmp_path, "site,unload_time\nD,15\n")
    assert instance.openings["D"].duration == 15
    assert noted(instance, 'For minutes, write "15 min"')


@pytest.mark.parametrize(
    "text",
    [
        'site,name\n"@{1},{0}",Tip\n',
        'site,name\n"{1}, {0}",Tip\n',
        "Site,Latitude,Longitude\nTip,{1},{0}\n",
    ],
)
def test_a_site_may_be_a_position(tmp_path, text):
    sites = save(tmp_path, "sites.csv", text.format(*point(195, 10)))
    instance = read(geojson(tmp_path, in_a_row([{}] * 3)), depots="1", sites=sites)
    assert (instance.fleet.unload_at, instance.place_names) == (("3",), {"3": "Tip"})


def test_a_type_may_end_at_a_site_by_its_name(tmp_path):
    fleet = save(tmp_path, "fleet.csv", "type,end\nvan,north tip\n")
    instance = with_sites(tmp_path, "site,name\nD,North Tip\n", fleet)
    assert instance.fleet.types[0].end == "D"


def test_over_a_project_either_flag_replaces_all_sites(tmp_path):
    path = tmp_path / "saved.json"
    write(with_sites(tmp_path, "site,name,unload_time\nD,Tip,1 min\nC,,9\n"), path)

    def sites(**options):
        fleet = read(path, **options).fleet
        return fleet.unload_at, fleet.sites

    assert sites(fleet={"shift": "8 h"}) == (("D", "C"), (Site("D", "1 min"), Site("C", 9)))
    assert sites(fleet={"unload_at": "Tip"}) == (("D",), ())
    assert sites(fleet=Fleet(sites=[("B", 5)])) == (("B",), (Site("B", 5),))
    assert sites(sites="none") == sites(fleet={"unload_at": "none"}) == ((), ())
    moved = read(path, sites=save(tmp_path, "moved.csv", "site,name\nB,Tip\n"))
    assert (moved.fleet.unload_at, moved.place_names) == (("B",), {"B": "Tip"})
    assert not noted(moved, "names no unit")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("site,unload_time\n", "a header but no sites"),
        ("name,unload_time\nTip,1 min\n", 'No column was recognised as "site"'),
        ("site,unload_time\nZ,1 min\n", 'row 2, the site is "Z", but must be a junction'),
        ("site,unload_time\nD,soon\n", 'row 2, the column "unload_time" is "soon"'),
        ("site,latest\nD,dusk\n", 'row 2, the column "latest" is "dusk"'),
        ("site,latest\nD,9:00\nD,15:00\n", "Both row 2 and row 3 are at junction D"),
        ('site\n"@50,10"\n', "row 2: The network has no longitudes"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=f"Table of sites: .*{message}"):
        with_sites(tmp_path, text)


def test_the_table_takes_the_place_of_unload_at(tmp_path):
    with pytest.raises(InputError, match="--sites takes the place of --unload-at"):
        with_sites(tmp_path, "site\nD\n", {"unload_at": "B"})
