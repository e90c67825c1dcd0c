"""Makes trips.txt.gz, the traffic of the preset hamlet-city. Needs Debian's sumo (1.15).

Vehicles enter at the edge of a street grid, follow each other by the Intelligent Driver Model,
wait at traffic lights, and leave at another edge. Two gateways stand at opposite corners.
"""

import gzip
import heapq
import math
import random
import subprocess
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

SIDE = 2500
STREETS = 4  # each way
STUB = 250  # from the outer junctions to the edge
SPEED_LIMIT = 8.8
LIGHT_CYCLE = 90
ARRIVALS_PER_SECOND = 1.07
SETTLING = 900
LENGTH = 2430
TOLERANCE = 3.0  # metres between SUMO's position and ours
SEED = 1

Waypoint = tuple[int, int, int]


def make_network(folder: Path) -> Path:
    network = folder / "grid.net.xml"
    options = {
        "grid.number": STREETS,
        "grid.length": (SIDE - 2 * STUB) / (STREETS - 1),
        "grid.attach-length": STUB,
        "default.speed": SPEED_LIMIT,
        "default.lanenumber": 2,
        "tls.guess": "true",
        "tls.guess.threshold": 0,
        "tls.cycle.time": LIGHT_CYCLE,
        "no-turnarounds": "true",
        "output-file": network,
    }
    run("netgenerate", {"grid": "true", **options})
    return network


def make_demand(network: Path, folder: Path) -> Path:
    root = ElementTree.parse(network).getroot()
    ends = {j.attrib["id"] for j in root.iter("junction") if j.attrib["type"] == "dead_end"}
    entries = [e.attrib for e in root.iter("edge") if e.get("from") in ends]
    exits = [e.attrib for e in root.iter("edge") if e.get("to") in ends]
    chance = random.Random(SEED)
    lines = ['<routes><vType id="car" carFollowModel="IDM"/>']
    now = 0.0
    while now < SETTLING + LENGTH:
        now += chance.expovariate(ARRIVALS_PER_SECOND)
        entry = chance.choice(entries)
        leave = chance.choice([edge for edge in exits if edge["to"] != entry["from"]])
        lines.append(
            f'<trip id="{len(lines)}" type="car" depart="{now:.2f}" departLane="free" '
            f'departSpeed="max" from="{entry["id"]}" to="{leave["id"]}"/>'
        )
    demand = folder / "demand.xml"
    demand.write_text("\n".join([*lines, "</routes>"]))
    return demand


def simulate(network: Path, demand: Path, folder: Path) -> list[list[Waypoint]]:
    """Each vehicle's place at every second, once traffic has settled."""
    output = folder / "fcd.xml"
    options = {
        "net-file": network,
        "route-files": demand,
        "end": SETTLING + LENGTH + 1,
        "seed": SEED,
        "weights.random-factor": 2,
        "time-to-teleport": -1,
        "xml-validation.net": "never",
        "xml-validation.routes": "never",
        "no-step-log": "true",
        "fcd-output": output,
        "fcd-output.attributes": "x,y",
    }
    run("sumo", options)
    trips: dict[str, list[Waypoint]] = {}
    for _, step in ElementTree.iterparse(output):
        if step.tag == "timestep":
            second = round(float(step.attrib["time"])) - SETTLING
            for car in step if second >= 0 else []:
                x, y = (round(float(car.attrib[axis])) for axis in "xy")
                trips.setdefault(car.attrib["id"], []).append((second, x, y))
            step.clear()
    return [trip for trip in trips.values() if len(trip) > 1]


def run(program: str, options: dict[str, object]) -> None:
    flags = [f"--{key}={value}" for key, value in options.items()]
    subprocess.run([program, "--xml-validation=never", *flags], check=True)


def simplify(trip: list[Waypoint]) -> list[Waypoint]:
    """Douglas and Peucker's method, with the error taken at equal times."""
    (start, x0, y0), (end, x1, y1) = trip[0], trip[-1]

    def error(index: int) -> float:
        second, x, y = trip[index]
        share = (second - start) / (end - start)
        return math.hypot(x0 + share * (x1 - x0) - x, y0 + share * (y1 - y0) - y)

    worst = max(range(len(trip)), key=error)
    if error(worst) <= TOLERANCE:
        return [trip[0], trip[-1]]
    return simplify(trip[: worst + 1])[:-1] + simplify(trip[worst:])


def encode(trips: list[list[Waypoint]]) -> Iterator[str]:
    """A node that has been free for a few seconds becomes the next vehicle to enter."""
    free: list[tuple[int, int]] = []
    nodes = 0
    for trip in trips:
        if free and free[0][0] + 5 < trip[0][0]:
            node = heapq.heappop(free)[1]
        else:
            node, nodes = nodes, nodes + 1
        heapq.heappush(free, (trip[-1][0], node))
        steps = [b - a for pair in pairwise(simplify(trip)) for a, b in zip(*pair, strict=True)]
        yield " ".join(map(str, [node, *trip[0], *steps])) + "\n"


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        network = make_network(Path(name))
        trips = simulate(network, make_demand(network, Path(name)), Path(name))
    gateways = [[(0, at, at), (LENGTH, at, at)] for at in (STUB, SIDE - STUB)]
    text = "".join(encode(gateways + sorted(trips)))
    Path(__file__).with_name("trips.txt.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main()
