from hgap.model import Fleet, Instance, Move, Plan, Street, drive
from hgap.plotting.schedule import priority_map, progress_figure, time_map, timeline_figure

# At 36 km/h, 600 m take a minute.
ROAD = Instance(
    (
        Street("A", "B", 600, priority=1),
        Street("B", "C", 1800, priority=1, earliest="05:10"),
        Street("C", "A", 600, name="<b>%{x}"),
    ),
    ("A",),
    length_unit="m",
    fleet=Fleet(drive_speed=36, start_time="05:00", deadline={1: "05:30"}),
)
PLAN = Plan(ROAD, (drive(ROAD, "A", [Move("serve", street) for street in range(3)]),))


def named(figure):
    return {trace["name"]: trace for trace in figure["data"] if trace.get("name")}


def test_the_maps_have_a_key_for_each_priority_and_each_span_of_time():
    assert {"Own rules", "No priority", "Priority 1"} <= named(priority_map(ROAD)).keys()
    figure = time_map(PLAN)
    assert [name for name in named(figure) if name.startswith("by")] == ["by 05:05", "by 05:15"]
    assert "<b>%{x}" not in str(figure)


def test_progress_is_by_length_and_shows_the_deadline():
    figure = progress_figure(PLAN)
    first = named(figure)["Priority 1"]
    assert (first["x"].tolist(), first["y"].tolist()) == ([0, 60, 780], [0, 25, 100])
    assert figure["layout"]["shapes"][0]["x0"] == 1800


def test_the_timeline_shows_the_wait():
    bars = named(timeline_figure(PLAN))
    assert (bars["Waiting"]["base"], bars["Waiting"]["x"].tolist()) == ([60], [540])
    assert (bars["Serving"]["base"], bars["Serving"]["x"].tolist()) == ([0, 600], [60, 240])


def test_priorities_are_coloured_by_rank():
    def colours(*priorities):
        streets = [Street(f"{p}", f"{p}b", 1, priority=p) for p in priorities]
        points = {f"{p}{end}": (p, len(end)) for p in priorities for end in ("", "b")}
        traces = named(priority_map(Instance(streets, coordinates=points)))
        return {n: t["line"]["color"] for n, t in traces.items() if n and n.startswith("Priority")}

    assert list(colours(10, 20, 30).values()) == list(colours(1, 2, 3).values())
    assert len(set(colours(*range(1, 11)).values())) == 10
    assert list(colours(*range(1, 25)))[:2] == ["Priority 1 to 2", "Priority 3 to 4"]
