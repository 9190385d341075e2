"""Small networks with a plan each, and a server's view of a store."""

import sqlite3
from contextlib import closing
from pathlib import Path

from hgap.model import Instance, Move, Params, Plan, Project, Result, Settings, Street, drive
from hgap.workspace.jobs import JobQueue
from hgap.workspace.runs import offer, record
from hgap.workspace.store import FILE_NAME, Store
from hgap.workspace.workspaces import Workspaces

LANE = Instance((Street("A", "B", 2, 1),), ("A",), name="Lane")
ROAD = Instance((Street("A", "B", 3, 1),), ("A",), name="Road")
QUEUE = JobQueue(1)


def result_for(instance):
    route = drive(instance, "A", [Move("serve", 0), Move("deadhead", 0, False)])
    return Result(Plan(instance, (route,)), (), 1, Params(), 1, ())


def solved(workspace, network=None):
    network = network or workspace.network
    result = result_for(network.history.present.instance.value)
    run = record(workspace, result, Settings(seed=9), network=network)
    offer(workspace, run)
    return run


def server(folder, limit=None):
    return Workspaces(QUEUE, Store(folder, limit))


def opened(folder, instance=LANE, limit=None):
    workspace = server(folder, limit).create(Project(ROAD))
    workspace.open(Project(instance))
    return workspace


def restarted(workspace):
    return server(workspace.store.path.parent).find(workspace.id)


def stored_by_the_release(folder):
    """A workspace whose networks were each saved in a state that is read differently now.

    Killed has a run cut short, Loop turns back on a loop and shares its plan with a copy, Signs
    drives past a "no goods" sign, and Winter has hours but has lost its start time.
    """
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection:
        connection.executescript(Path(__file__).with_name("store-2-outgrown.sql").read_text())
    return server(folder).find("fixture")


def chain(streets):
    """A long line of streets, each with bends and attributes of its own."""
    return Instance(
        tuple(
            Street(f"j{i}", f"j{i + 1}", i + 0.5, 1, shape=((i, 1.0),), attributes={"id": f"{i}"})
            for i in range(streets)
        ),
        ("j0",),
        coordinates={f"j{i}": (float(i), 0.0) for i in range(streets + 1)},
        name="Chain",
    )
