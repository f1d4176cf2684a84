"""The hand method for reservoirs that meet at one junction: guess its head, and see whether the flows balance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..friction import Array
from ..inputs.registry import Quantity
from ..model.machines import Pump
from ..model.network import Network
from ..model.places import Junction, Reservoir
from ..model.run import resists
from ..text import Table
from .balance import Laws, lay_out
from .results import Passes, Record, table_of
from .roots import root_near

_SETTLED = 1e-4  # of the largest flow
_MOST_PASSES = 40


class Guess(NamedTuple):
    head: float
    inflows: Sequence[float]  # towards the junction, by link
    error: float  # inflow less outflow


@dataclass(frozen=True, repr=False)
class JunctionPass(Record):
    """One guess of the junction's `head`, the `inflows` to it by link, and their continuity `error`."""

    head: Quantity
    inflows: tuple[Quantity, ...]
    error: Quantity


class Star:
    """A network in which every link runs between the one junction and a reservoir."""

    def __init__(self, network: Network, name: str, junction: Junction) -> None:
        self.network, self.name = network, name
        self.demand = network.volume_flow(junction, "demand")
        self.sources = [link.start if link.end == name else link.end for link in network.links]
        tanks = (network.nodes[source] for source in self.sources)
        self.levels = [network.fixed_head(tank) for tank in tanks if isinstance(tank, Reservoir)]
        self._laws, self._runs = Laws(network), [lay_out(link.elements) for link in network.links]

    @classmethod
    def of(cls, network: Network) -> "Star | None":
        junctions = [(name, node) for name, node in network.nodes.items() if isinstance(node, Junction)]
        if len(junctions) != 1 or not 2 <= len(network.links) <= 8:
            return None
        for link in network.links:
            pumped = any(isinstance(element, Pump) for element in link.elements)
            if pumped or junctions[0][0] not in (link.start, link.end) or not any(map(resists, link.elements)):
                return None
        return cls(network, *junctions[0])

    def _inflow(self, index: int, head: float) -> float:
        run, fall = self._runs[index], self.levels[index] - head
        if abs(fall) < 1e-12:
            return 0.0
        typical = run[0].area
        typical *= math.sqrt(abs(fall) / self._laws.total(run, typical))
        return math.copysign(root_near(lambda q: self._laws.total(run, q) - abs(fall), typical) or 0.0, fall)

    def guess(self, head: float) -> Guess:
        inflows = [self._inflow(index, head) for index in range(len(self._runs))]
        return Guess(head, inflows, sum(inflows) - self.demand)

    def errors(self, heads: Array) -> Array:
        """The continuity error over many heads, to the accuracy of a plot."""
        total = np.full(len(heads), -self.demand)
        for index, (run, level) in enumerate(zip(self._runs, self.levels, strict=True)):
            falls = level - heads
            flows = np.linspace(0, self._inflow(index, level - np.abs(falls).max()), 16)
            roots = [math.sqrt(self._laws.total(run, q)) if q else 0.0 for q in flows.tolist()]
            total += np.sign(falls) * np.interp(np.sqrt(np.abs(falls)), roots, flows)
        return total

    def passes(self, first: float | None = None) -> tuple[list[Guess], bool]:
        """From the middle reservoir's level, step until the error changes sign, then interpolate."""
        levels = sorted(self.levels)
        guesses = [self.guess(levels[len(levels) // 2] if first is None else first)]
        while len(guesses) < _MOST_PASSES:
            last = guesses[-1]
            if abs(last.error) <= _SETTLED * max(map(abs, last.inflows)):
                return guesses, True
            below = max((g.head for g in guesses if g.error > 0), default=None)
            above = min((g.head for g in guesses if g.error < 0), default=None)
            if below is None or above is None:
                room = levels[-1] - last.head if last.error > 0 else last.head - levels[0]
                stride = abs(last.head - guesses[-2].head) * 2 if len(guesses) > 1 else room / 2
                head = last.head + math.copysign(stride if stride > 1e-9 else 1.0, last.error)
            else:
                before = guesses[-2]
                change = last.error - before.error
                head = last.head - last.error * (last.head - before.head) / change if change else below
                head = head if below < head < above else (below + above) / 2
            guesses.append(self.guess(head))
        return guesses, False

    def table(self, guesses: Sequence[Guess], settled: bool = True) -> Table:
        units = self.network.units
        q = units.label("flow")
        columns = {
            "pass": [str(number) for number in range(1, len(guesses) + 1)],
            f"guess H at {self.name} ({units.label('head')})": [units.number(g.head, "head", 5) for g in guesses],
        }
        for index, (source, link) in enumerate(zip(self.sources, self.network.link_names, strict=True)):
            origin = source if self.sources.count(source) == 1 else f"{source} by {link}"
            columns[f"in from {origin} ({q})"] = [units.number(g.inflows[index], "flow") for g in guesses]
        columns[f"error ({q})"] = [units.number(g.error, "flow", 3) for g in guesses]
        notes = [] if settled else ["The hand method stalls here. The answer from solve() is still right."]
        return table_of(columns, notes=notes)

    def with_units(self, guesses: Sequence[Guess], settled: bool) -> Passes[JunctionPass]:
        quantity = self.network.units.quantity
        passes = [
            JunctionPass(
                quantity(g.head, "head"), tuple(quantity(q, "flow") for q in g.inflows), quantity(g.error, "flow")
            )
            for g in guesses
        ]
        return Passes.of(passes, settled, [self.table(guesses, settled)])
