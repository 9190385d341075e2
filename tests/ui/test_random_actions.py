"""Whatever a user does, every page draws, and nothing that they made goes without a word.

Each step works one of the widgets that the page has at that moment, so new ones are tried too.
`HGAP_WALKS=100:140` takes those seeds instead, with longer walks.
"""

import logging
import os
import random
from dataclasses import replace
from typing import NamedTuple

import pytest
from streamlit.runtime.state.common import TESTING_KEY

from hgap import io
from hgap.editing import marking
from hgap.editing.layout import positions
from hgap.model import Fleet, Instance, Params, Plan, Project, Settings, Street, VehicleType
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import with_stops
from hgap.ui.chart import Gesture
from hgap.ui.importing import receive
from hgap.ui.navigation import PAGES
from hgap.ui.network.editor import Editor
from hgap.ui.network.tools import TOOLS, use_tool
from hgap.ui.plan.solving import start_search
from hgap.workspace import filing, links
from hgap.workspace.runs import keep_plans, reopen
from hgap.workspace.workspace import Workspace
from tests.ui.dashboard import Dashboard
from tests.workspace.examples import LANE, QUEUE, ROAD, server, solved

SEEDS = range(*map(int, os.environ.get("HGAP_WALKS", "0:2").split(":")))
LEGS = 5 if "HGAP_WALKS" in os.environ else 1
"""Each is 25 steps, and then a visit to every page."""
BRIEF = Settings(params=Params(ni=5, nr=0), time_limit=0.05, threads=1)
POINTS = {"A": (0, 0), "B": (100, 0), "C": (100, 100), "D": (0, 100), "E": (200, 0)}
ENDS = ("AB", "BC", "CD", "DA", "AB", "BE", "CC")
"""A ring with a parallel street, a dead end and a loop."""
TOWN = Instance(
    tuple(
        Street(a, b, 100 + 10 * i, 1, name=f"Street {i}", attributes={"round": f"R{i % 2}"})
        for i, (a, b) in enumerate(ENDS)
    ),
    ("A",),
    4,
    coordinates=POINTS,
    length_unit="m",
    name="Town",
)
WINTER = replace(
    TOWN,
    streets=(replace(TOWN.streets[0], latest="07:00", priority=1), *TOWN.streets[1:]),
    fleet=Fleet(
        drive_speed=30,
        start_time="05:00",
        types=(VehicleType("Plough", "A"),),
        job="plough",
        passes=2,
        rate=1,
        cycle="1=1h",
        breaks="1min@1min-2min",
    ),
    name="Winter",
)
WEEK = replace(TOWN, depots=("A", "C"), fleet=Fleet(week=("Mon", "Tue")), name="Week")
BINS = [Stop(side=side, demand=1, demands={"volume": 1}) for side in ("left", "right", "right")]
SCHOOL = Stop(name="School", listed=True, side="left", demand=2, latest="07:00", note="Gate")
WASTE = replace(
    TOWN,
    streets=(
        *(with_stops(s, BINS) for s in TOWN.streets[:-1]),
        with_stops(TOWN.streets[-1], [SCHOOL]),
    ),
    stops=(Stop(number=2, listed=True, at="D", demand=1),),
    capacities={"volume": 5},
    fleet=Fleet(
        drive_speed=30,
        start_time="06:00",
        job="collect",
        one_side=True,
        stop_time="20 s",
        sites=(("E", "5 min", "06:05", "15:00"),),
    ),
    name="Waste",
)
SAMPLES = (TOWN, WINTER, WEEK, WASTE)
FILES = (
    {"streets.csv": b"from,to,length (m),name\nA,B,100,High St\nB,C,80,Low St\nC,A,60,Mill Ln\n"},
    {"streets.csv": b"from,to,cost,demand\nA,X,1,2\nX,Y,3,4\n"},
    {"streets.csv": b"nothing,useful\n1,2\n"},
    *({f"{one.name}.json": io.to_bytes(Project(one, BRIEF), ".json")} for one in SAMPLES),
)
TEXTS = ("", "North", "06:30", "2", "Plough", "Mon", "=1+1 **<b>")
NUMBERS = (None, 0, 1, 3, 30, 1000)
LEFT_ALONE = ("Fetch streets", "Keep this one too", "Delete this one, for good")
"""They leave the machine or the workspace."""


class Made(NamedTuple):
    """What a user has made, by network and by run."""

    shown: str
    present: dict[str, tuple[Instance, Plan | None]]
    steps: dict[str, list[tuple[Instance, Plan | None]]]
    runs: dict[int, tuple[str, str, Plan]]
    links: set[str]


def made_in(workspace: Workspace) -> Made:
    def values(version):
        return version.instance.value, version.plan and version.plan.value

    store = workspace.store
    own = [
        network
        for network in workspace.contents.networks
        if len(network.versions) > 1 or network.upload or network.history.present.plan
    ]
    return Made(
        workspace.network.id,
        {network.id: values(network.history.present) for network in own},
        {network.id: list(map(values, network.versions)) for network in own},
        {run.number: (run.network, run.name, run.plan) for run in workspace.runs},
        {link.id for link in links.links_of(store, workspace.id)} if store else set(),
    )


def assert_nothing_is_lost(before: Made, after: Made, step: str) -> None:
    """Only a button that says so deletes, and only what it names."""
    gone = {n for n in before.present if f"[delete-network-{n}]" in step}
    dropped = {n for n, run in before.runs.items() if f"[delete-run-{n}]" in step or run[0] in gone}
    if step.startswith("Delete ") and "plan" in step:
        dropped = {n for n, run in before.runs.items() if not run[1]} - after.runs.keys()
    for number in before.runs.keys() - dropped:
        assert after.runs[number][2] == before.runs[number][2]
    assert not gone & {network for network, *_ in after.runs.values()}
    kept = [plan for *_, plan in after.runs.values()]
    for network in before.present.keys() - gone:
        instance, plan = before.present[network]
        is_bereft = any(before.runs[number][0] == network for number in dropped)
        if network not in after.present:
            assert is_bereft
            continue
        steps = after.steps[network]
        assert instance in [one for one, _ in steps]
        assert is_bereft or plan in [None, *kept, *(one for _, one in steps)]
        if network not in (before.shown, after.shown) or step.startswith("upload"):
            assert after.present[network][0] == instance
            assert is_bereft or plan is None or after.present[network][1] is not None
    assert before.links <= after.links or step.startswith("Withdraw")


def work_a_widget(board: Dashboard, rng: random.Random, trail: list[str]) -> str:
    app = board.app
    kinds = [app.button, app.number_input, app.text_input, app.selectbox, app.multiselect]
    kinds += [app.checkbox, app.toggle, app.radio, app.get("button_group")]
    widgets = [w for kind in kinds for w in kind if not (w.disabled or w.label in LEFT_ALONE)]
    aside = {widget.id for widget in app.sidebar if hasattr(widget, "id")}
    if rng.random() < 0.8:
        widgets = [widget for widget in widgets if widget.id not in aside] or widgets
    # Tabs lead to more widgets. Of the rest, those that have been tried least come first.
    tries = [sum(step.startswith(f"{widget.label} [") for step in trail) for widget in widgets]
    weights = [
        1 if w.label == "Show" else (1 + n) ** -2 for w, n in zip(widgets, tries, strict=True)
    ]
    (widget,), value = rng.choices(widgets, weights), None
    match widget.type:
        case "button":
            value = True
        case "checkbox" | "toggle":
            value = not widget.value
        case "text_input":
            value = rng.choice(TEXTS)
        case "number_input":
            value = rng.choice(NUMBERS)
            if value is not None or widget.proto.HasField("default"):
                value = min(max(value or 0, widget.min or 0), widget.max or 10**6)
        case _ if not widget.options:
            return "nothing"
        case _ if isinstance(widget.value, list):
            value = rng.sample(widget.options, rng.randint(0, min(2, len(widget.options))))
        case _:
            value = rng.choice(widget.options)
    if hasattr(widget, "options"):
        # A browser sends an option's label, which AppTest would format a second time.
        app.session_state[TESTING_KEY][widget.id] = str
    widget.set_value(value)
    return f"{widget.label} [{widget.key}] = {value!r}"


def go_to(board: Dashboard, page: str) -> str:
    board.app.switch_page(f"pages/{page.lower()}.py")
    return f"go to {page}"


def act(board: Dashboard, rng: random.Random, trail: list[str]) -> str:
    """What a map or a file would do is done to the workspace itself."""
    workspace, luck = board.workspace, rng.random()
    if luck < 0.08 or (board.app.session_state["page"] == "Plan" and rng.random() < 0.3):
        return go_to(board, rng.choice(list(PAGES)))
    if luck < 0.15 and (places := list(positions(workspace.instance).values())):
        editor, tool = Editor.of(workspace), rng.choice(list(TOOLS))
        (x, y), other = rng.choice(places), rng.choice(places)
        between = (x + other[0]) / 2, (y + other[1]) / 2
        points = rng.choice([(x, y), between]), other
        editor.use(tool)
        use_tool(editor, Gesture("drag" if tool == "Move" else "click", points, (0.1, 0.1), False))
        return f"{tool} at {points}"
    if luck < 0.19:
        files = rng.choice(FILES)
        receive(workspace, files)
        return f"upload {FILES.index(files)}"
    if luck < 0.23:
        streets = range(len(workspace.instance.streets))
        Editor.of(workspace).select(rng.sample(streets, min(len(streets), rng.randint(1, 2))))
        return "select streets"
    if luck < 0.25:
        board.restart()
        return "restart"
    if luck < 0.29 and (plan := workspace.plan) and plan.routes:
        if luck < 0.27 or workspace.violations:
            workspace.revise(marking.named(plan, 0, f"Route {rng.random()}"))
            return "name a route"
        links.hand_out(workspace.store, workspace.id, plan, [0])
        return "hand out a link"
    if luck < 0.36 and not workspace.plan:
        start_search(workspace)
        return "solve"
    return work_a_widget(board, rng, trail)


def finish_jobs(workspace: Workspace) -> bool:
    """Whether there were any. Those that would take long are stopped, as a user would."""
    waited = False
    while active := [job for job in list(workspace.jobs.values()) if job.active]:
        waited = True
        if not active[0].wait(0.5):
            active[0].cancel()
    return waited


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_any_walk_through_the_dashboard(seed, tmp_path, monkeypatch, caplog):
    rng, trail = random.Random(seed), []
    monkeypatch.setattr(
        "hgap.ui.sidebar.load_sample",
        lambda title: replace(SAMPLES[len(title) % len(SAMPLES)], name=title),
    )
    start = server(tmp_path).create(Project(replace(TOWN, name="Millbrook"), BRIEF))
    start.open(Project(SAMPLES[seed % len(SAMPLES)], BRIEF))
    board = Dashboard(tmp_path, monkeypatch, start.id)
    try:
        for page in [*[None] * 25, *PAGES] * LEGS:
            before = made_in(board.workspace)
            trail.append(go_to(board, page) if page else act(board, rng, trail))
            if finish_jobs(board.run().workspace):
                board.run()
            # A page or an action that fails gives a message, and leaves its error in the log.
            assert [r.getMessage() for r in caplog.records if r.levelno >= logging.ERROR] == []
            assert_nothing_is_lost(before, made_in(board.workspace), trail[-1])
    finally:
        print(*trail, sep="\n")
    assert made_in(server(tmp_path).find(start.id)) == made_in(board.workspace)


def file_something(workspace: Workspace, rng: random.Random) -> str:
    """One of the things that the pages do with networks and plans, with no page to wait for."""
    network, run = rng.choice(workspace.contents.networks), rng.choice(workspace.runs or [None])
    plan, project = workspace.plan, Project(rng.choice([LANE, ROAD]))
    steps = {
        "open a sample": lambda: workspace.open(project, is_sample=True),
        "turn": lambda: workspace.turn_to(network),
        "solve": lambda: solved(workspace),
        "solve, and end later": lambda: solved(workspace, network),
        "edit": lambda: workspace.edit(replace(workspace.instance, capacity=rng.randint(1, 9))),
        "undo": workspace.undo,
        "redo": workspace.redo,
        "compare": lambda: keep_plans(workspace),
        "copy": lambda: filing.copy_network(workspace, network),
        f"[delete-network-{network.id}]": lambda: (
            filing.delete_network(workspace, network, project),
            solved(workspace, network),
        ),
    }
    if plan:
        steps["name"] = lambda: workspace.revise(marking.named(plan, 0, f"R{rng.random()}"))
    if run:
        steps["reopen"] = lambda: reopen(workspace, run)
        steps[f"[delete-run-{run.number}]"] = lambda: filing.delete_runs(workspace, [run])
    step = rng.choice(list(steps))
    steps[step]()
    return step


def test_many_more_walks_through_the_workspace_alone():
    for seed in range(60):
        rng, workspace = random.Random(seed), Workspace(Project(LANE), QUEUE)
        for _ in range(40):
            before = made_in(workspace)
            step = file_something(workspace, rng)
            assert_nothing_is_lost(before, made_in(workspace), step)
            assert all(workspace.network_with(run.network) for run in workspace.runs), seed
