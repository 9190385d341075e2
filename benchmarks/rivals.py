"""PyVRP and HGS-CARP on our files. Each gives its best cost against time."""

import itertools
import math
import re
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from hgap.io import read
from hgap.solver.encoding.encoding import Encoding

Curve = list[tuple[float, float]]


def run_pyvrp(path: Path, seconds: float, seed: int) -> Curve:
    """A two-way street is a group of two directed clients, of which one is visited.

    Sites are reload depots, and the way home leads through the best site. PyVRP gets its distance
    matrix for nothing: its clock starts afterwards.
    """
    import pyvrp
    from pyvrp.stop import MaxRuntime

    encoding = Encoding(read(path), whole_matrix=True)
    encoding.prepare(1, np.zeros(1, bool))
    problem = encoding.problem
    depots = list(range(problem.first_depot, len(problem.entry)))
    sites = list(range(problem.first_site, problem.first_depot))
    stops = depots + sites
    clients: list[pyvrp.Client] = []
    groups: list[pyvrp.ClientGroup] = []
    for task, (along, against) in enumerate(encoding.tasks.arcs.reshape(-1, 2)):
        group = None if along == against else len(groups)
        if group is not None:
            groups.append(pyvrp.ClientGroup([len(clients), len(clients) + 1]))
        for stop in range(2 * task, 2 * task + (1 if group is None else 2)):
            load = [int(problem.demand[stop])]
            clients.append(pyvrp.Client(len(stops), load, required=group is None, group=group))
            stops.append(stop)
    matrix = problem.matrix[np.ix_(problem.exit[stops], problem.entry[stops])]
    matrix = matrix + problem.service[stops]
    hubs, at_sites = len(depots) + len(sites), range(len(depots), len(depots) + len(sites))
    if sites:
        by_site = [matrix[hubs:, [site]] + matrix[site, : len(depots)] for site in at_sites]
        matrix[hubs:, : len(depots)] = np.min(by_site, axis=0)
    np.fill_diagonal(matrix, 0)
    vehicles = 5 + math.ceil(1.5 * problem.demand.sum() / 2 / problem.capacity)
    fleet = [
        pyvrp.VehicleType(
            vehicles,
            [problem.capacity],
            start_depot=depot,
            end_depot=depot,
            max_distance=problem.shift if encoding.instance.fleet.shift else 2**63 - 1,
            reload_depots=list(at_sites),
        )
        for depot in range(len(depots))
    ]
    places, yards = [pyvrp.Location(0, 0) for _ in stops], [pyvrp.Depot(i) for i in range(hubs)]
    data = pyvrp.ProblemData(places, clients, yards, fleet, [matrix], [0 * matrix], groups)
    stats = pyvrp.solve(data, MaxRuntime(seconds), seed=seed).stats
    moments = zip(itertools.accumulate(stats.runtimes), stats.data, strict=True)
    return _improvements([(at, datum.best_cost) for at, datum in moments if datum.best_feas])


def run_hgs_carp(binary: Path, path: Path, seconds: float, seed: int) -> Curve:
    with tempfile.TemporaryDirectory() as folder:
        problem, solution = Path(folder, "in.dat"), Path(folder, "out")
        text, depots = _for_hgs_carp(path)
        problem.write_text(text)
        kind = ["-type", "30"] if depots == 1 else ["-type", "33", "-dep", str(depots)]
        limits = ["-t", str(round(seconds)), "-seed", str(seed), "-sol", str(solution)]
        started, curve = time.perf_counter(), []
        command = [str(binary.resolve()), str(problem), *kind, *limits]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as process:
            for line in process.stdout or ():
                if found := re.match(r"NEW BEST FEASIBLE.* distance : (\S+)", line):
                    curve.append((time.perf_counter() - started, float(found[1])))
        if solution.exists():
            curve.append((time.perf_counter() - started, float(solution.read_text().split()[0])))
    return _improvements(curve)


def hgs_carp_cost(binary: Path, file: Path, *kind: str) -> float:
    """In 60 s with seed 1, on one of its own files."""
    with tempfile.TemporaryDirectory() as folder:
        solution = Path(folder, "out")
        limits = ["-t", "60", "-seed", "1", "-sol", str(solution)]
        command = [str(binary.resolve()), str(file.resolve()), *kind, *limits]
        subprocess.run(command, cwd=folder, capture_output=True, check=True)
        return float(solution.read_text().split()[0])


def _for_hgs_carp(path: Path) -> tuple[str, int]:
    """A Valencia file with the depots where HGS-CARP assumes them, and their count."""
    text, instance = path.read_text("latin-1"), read(path)
    count, depots = len(instance.junctions), len(instance.depots)
    if depots == 1:
        return text, 1
    assumed = [str(max(1, d * (count // (depots - 1)))) for d in range(depots)]
    others = (str(number) for number in range(1, count + 1) if str(number) not in assumed)
    number = dict(zip(instance.depots, assumed, strict=True))
    number |= zip((j for j in instance.junctions if j not in instance.depots), others, strict=True)
    lists: dict[bool, list[str]] = {True: [], False: []}
    for street in instance.streets:
        demand = f" demanda {street.demand:.0f}" if street.required else ""
        ends = f"( {number[street.tail]}, {number[street.head]})"
        lists[street.required].append(f"{ends} coste {street.cost:.0f}{demand}")
    lines = [
        "NOMBRE : renumbered",
        "COMENTARIO : none",
        f"VERTICES : {count}",
        f"ARISTAS_REQ : {len(lists[True])}",
        f"ARISTAS_NOREQ : {len(lists[False])}",
        f"VEHICULOS : {re.findall(r'VEH?ICULOS *: *([0-9]+)', text)[0]}",
        f"CAPACIDAD : {instance.capacity:.0f}",
        "TIPO_COSTES_ARISTAS : EXPLICITOS",
        f"COSTE_TOTAL_REQ : {sum(s.cost for s in instance.streets if s.required):.0f}",
        "LISTA_ARISTAS_REQ :",
        *lists[True],
        *(["LISTA_ARISTAS_NOREQ :", *lists[False]] if lists[False] else []),
        "DEPOSITO : 1",
    ]
    return "\n".join(lines) + "\n", depots


def _improvements(curve: Curve) -> Curve:
    kept = curve[:1]
    for moment in curve:
        if moment[1] < kept[-1][1]:
            kept.append(moment)
    return kept
