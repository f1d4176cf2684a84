"""A solved network."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..errors import InputError, NoSolution
from ..friction import Array
from ..model.network import MOST_ROWS, Network
from ..model.places import Reservoir
from ..model.problem import Titles
from ..text import Table, listing, suggestion
from .hardy_cross import LoopPasses, loop_passes
from .junction import Guess, JunctionPass, Star
from .loops import shortfall
from .newton import Links, heads_and_flows
from .results import MachineState, NodeResult, Passes, PipeState, Solution, pick, table_of


class NetworkSolution(Solution):
    """The answer to a Network. Flows, velocities and losses are positive from a link's start to its end."""

    problem: Network
    others: tuple[()] = ()
    _links: Links
    _heads: Array
    _flows: Array

    def __init__(self, network: Network) -> None:
        links = Links(network)
        heads, flows = heads_and_flows(links)
        self.__dict__.update(problem=network, _links=links, _heads=heads, _flows=flows)
        for index, pump in links.pumps:
            link, across = network.links[index], heads[links.end[index]] - heads[links.start[index]]
            if flows[index] < 0:
                raise NoSolution(
                    f"{pump.label} in {link.label} is driven backwards: the network pushes against it with more head "
                    f"than it gives, at least {network.units.show(across, 'head')}. Use a stronger pump, or check that "
                    "the link runs the way the pump does."
                )
            if pump.power and pump.head_at(max(flows[index], 1e-30), network.gamma) > 1e5 * pump.efficiency:
                raise NoSolution(
                    f"{pump.label} in {link.label} has nowhere to send its flow, so a given power means a boundless "
                    "head. Give it head= or curve=, or give the flow a way out."
                )

    @cached_property
    def _pipes(self) -> Sequence[PipeState]:
        links, names, nu = self._links, self.problem.link_names, self.problem.nu
        owners = links.owner.tolist()
        sharing, seen = Counter(owners), Counter[int]()
        columns = self._flows[links.owner].tolist(), links.f(self._flows).tolist(), links.friction(self._flows).tolist()
        states = []
        for pipe, link, flow, f, loss in zip(links.pipes, owners, *columns, strict=True):
            seen[link] += 1
            title = pipe.name or (names[link] if sharing[link] == 1 else f"{names[link]} ({seen[link]})")
            reynolds = abs(flow) / pipe.area * pipe.bore / nu if nu else None
            states.append(PipeState(f"pipe {title}", pipe, flow, reynolds, f if flow else pipe.f, loss))
        return states

    @cached_property
    def _machines(self) -> Sequence[MachineState]:
        pumps = self._links.pumps
        titles = Titles(pump for _, pump in pumps)
        flows = [max(float(self._flows[index]), 1e-300) for index, _ in pumps]
        states = (
            MachineState.at(titles(pump), pump, q, self.problem.gamma)
            for (_, pump), q in zip(pumps, flows, strict=True)
        )
        return [state if state.flow > 1e-300 else state._replace(flow=0.0, power=0.0) for state in states]

    @cached_property
    def _pipe_numbers(self) -> dict[str, int]:
        """A link's name picks its first pipe."""
        links = self._links
        by_link = {self.problem.link_names[link]: i for i, link in reversed(list(enumerate(links.owner.tolist())))}
        return by_link | {pipe.name: index for index, pipe in enumerate(links.pipes) if pipe.name}

    def _pipe_index(self, key: str | int) -> int:
        if not isinstance(key, str):
            count = len(self._links.pipes)
            return key % count if isinstance(key, int) and -count <= key < count else pick(key, [""] * count, "pipe")
        if key not in self._pipe_numbers:
            known = sorted(self._pipe_numbers)
            raise InputError(
                f"There is no pipe {key!r}.{suggestion(key, known)} Use {listing(map(repr, known), 'or')}."
            )
        return self._pipe_numbers[key]

    @cached_property
    def _pressures(self) -> Array:
        elevations = np.array([node.elevation for node in self.problem.nodes.values()])
        above = self._heads - elevations
        result: Array = np.where(np.abs(above) < 1e-10, 0.0, above) * self.problem.gamma
        return result

    @cached_property
    def _node_numbers(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.problem.nodes)}

    @cached_property
    def _supplies(self) -> dict[str, float]:
        """The flow out of each reservoir."""
        outflows = zip(self.problem.nodes.items(), shortfall(self._links, self._flows).tolist(), strict=True)
        return {name: flow for (name, node), flow in outflows if isinstance(node, Reservoir)}

    def node(self, name: str) -> NodeResult:
        """A junction or reservoir, by its name."""
        numbers, quantity = self._node_numbers, self.problem.units.quantity
        index = numbers[str(name)] if str(name) in numbers else pick(str(name), list(numbers), "node")
        head, pressure = float(self._heads[index]), float(self._pressures[index])
        return NodeResult(str(name), quantity(head, "head"), quantity(pressure, "pressure"))

    @cached_property
    def _star(self) -> Star | None:
        return Star.of(self.problem)

    @cached_property
    def _guesses(self) -> tuple[list[Guess], bool]:
        assert self._star
        return self._star.passes()

    @cached_property
    def iterations(self) -> Passes[JunctionPass] | LoopPasses:
        """The hand method: guesses of the head if reservoirs meet at one junction, and otherwise Hardy Cross."""
        return self._star.with_units(*self._guesses) if self._star else loop_passes(self._links)

    def _warnings(self) -> list[str]:
        names, show = list(self.problem.nodes), self.problem.units.show
        low = [int(i) for i in np.argsort(self._pressures) if self._pressures[i] < 0 and self._links.free[i]]
        found = []
        if low:
            places = listing(f"{names[i]} ({show(self._pressures[i], 'pressure', 3)})" for i in low)
            found.append(f"The pressure is negative at {places}: the head there is below the pipe.")
            found += self._pressure_warning(names[low[0]], self._pressures[low[0]])
        return found + super()._warnings()

    def _headline(self) -> str:
        show = self.problem.units.show
        parts = [
            f"{name} {'gives' if flow > 0 else 'takes'} {show(abs(flow), 'flow')}" if flow else f"{name} is still"
            for name, flow in self._supplies.items()
        ]
        if self._links.free.any():
            index = int(np.argmin(np.where(self._links.free, self._pressures, np.inf)))
            name = list(self.problem.nodes)[index]
            if self._star:
                return f"{listing(parts)}; the head at {name} is {show(self._heads[index], 'head')}"
            return f"{listing(parts)}; the least pressure is {show(self._pressures[index], 'pressure')}, at {name}"
        return listing(parts)

    def _tables(self) -> Sequence[Table]:
        units, names = self.problem.units, list(self.problem.nodes)
        pipes, nodes, notes = self._pipes, list(range(len(names))), self._warning_notes()
        if max(len(pipes), len(nodes)) > MOST_ROWS:
            notes.insert(
                0,
                f"Of {len(pipes)} pipes and {len(nodes)} nodes, these are the fastest pipes and the junctions of least "
                "pressure. s.pipe(...) and s.node(...) give any other.",
            )
            pipes = sorted(pipes, key=lambda state: -abs(state.velocity))[:5]
            nodes = [int(i) for i in np.argsort(self._pressures) if self._links.free[i]][:5]
        columns = {
            "node": [names[i] for i in nodes],
            f"head ({units.label('head')})": [units.number(self._heads[i], "head") for i in nodes],
            f"p ({units.label('pressure')}, gauge)": [units.number(self._pressures[i], "pressure") for i in nodes],
        }
        machines = [self._machine_table()] if 0 < len(self._machines) <= MOST_ROWS else []
        return [self._pipe_table(pipes, self._headline()), *machines, table_of(columns, notes=notes)]
