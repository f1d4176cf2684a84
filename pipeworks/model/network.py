"""Nodes joined by links."""

import math
from collections.abc import Iterable, Mapping, Sequence

from ..errors import InputError
from ..inputs.parse import Typed
from ..text import Table, listing, suggestion
from .base import Described
from .fluid import Fluid
from .losses import Conduit, Fitting
from .machines import Pump
from .places import Junction, Reservoir
from .problem import Problem
from .run import check_run, flatten, what

MOST_ROWS = 30  # a larger network is shown as a summary


class Link(Described):
    """Pipes, fittings and pumps in a row between two nodes. Flow is positive from `start` to `end`."""

    start: str
    end: str
    elements: tuple[Described, ...]

    def __init__(
        self, start: str, end: str, *elements: Described | Sequence[Described], name: str | None = None
    ) -> None:
        super().__init__(name)
        if not isinstance(start, str | int) or not isinstance(end, str | int):
            raise InputError("Link: the names of two nodes come first, as in Link('A', 'B', Pipe(...)).")
        self._set(start=str(start), end=str(end), elements=flatten(elements))
        if self.start == self.end:
            raise InputError(f"{self.label} starts and ends at the same node. Join two different nodes.")
        if not self.elements:
            raise InputError(f"{self.label} is empty. Put a Pipe after the two node names.")
        for element in self.elements:
            if not isinstance(element, Conduit | Fitting | Pump):
                raise InputError(
                    f"{self.label}: {what(element)} cannot stand in a link, which takes pipes, fittings and pumps. "
                    "Make a point a Junction, and make parallel pipes two links."
                )
            if element.slots:
                raise InputError(
                    f"{self.label}: {element.label} holds an Unknown, "
                    "but a network's unknowns are its flows and heads. "
                    "Give it a value."
                )
        check_run(self.elements, self.label)

    @property
    def label(self) -> str:
        return f"Link {self.name!r}" if self.name else f"Link from {self.start!r} to {self.end!r}"

    def __repr__(self) -> str:
        return f"Link({self.start!r}, {self.end!r}, {', '.join(map(repr, self.elements))})"


class Network(Problem):
    """`nodes` maps names to Reservoirs and Junctions, and `links` join them.

    `positions` maps every node's name to an (x, y) for the picture; without it the layout is automatic.
    """

    nodes: dict[str, Reservoir | Junction]
    links: tuple[Link, ...]
    link_names: tuple[str, ...]
    positions: dict[str, tuple[float, float]] | None

    def __init__(
        self,
        nodes: Mapping[str, Reservoir | Junction],
        links: Iterable[Link],
        fluid: Fluid | None = None,
        g: "Typed | None" = None,
        *,
        atmosphere: "Typed | None" = None,
        positions: Mapping[str, tuple[float, float]] | None = None,
    ) -> None:
        super().__init__(fluid, g, atmosphere)
        if not isinstance(nodes, Mapping):
            raise InputError("Network: nodes must map names to nodes, as in {'A': Reservoir('30 m'), 'J': Junction()}.")
        self._set(nodes={str(name): node for name, node in nodes.items()})
        self._set(links=tuple(links) if isinstance(links, Iterable) else (links,))
        self._check_parts()
        self._check_connected()
        self._admit([*self.nodes.values(), *(element for link in self.links for element in link.elements)])
        self._set(
            link_names=self._name_links(), positions=None if positions is None else self._read_positions(positions)
        )

    def _check_parts(self) -> None:
        for name, node in self.nodes.items():
            if not isinstance(node, Reservoir | Junction):
                raise InputError(
                    f"Network: node {name!r} is {what(node)}. Make it a Junction(...) or a Reservoir(...); "
                    "a free outlet is a Reservoir with Fitting('exit') in its link."
                )
            if node.slots:
                raise InputError(f"Network: node {name!r} holds an Unknown. Give a value, or make the node a Junction.")
        if not self.links or not all(isinstance(link, Link) for link in self.links):
            raise InputError("Network: links must be a list such as [Link('A', 'J', Pipe(...)), ...].")
        for link in self.links:
            for name in (link.start, link.end):
                if name not in self.nodes:
                    raise InputError(
                        f"Network: {link.label} leads to {name!r}, which is not a node.{suggestion(name, self.nodes)} "
                        "Correct the name, or add it to the nodes."
                    )

    def _check_connected(self) -> None:
        queue = [name for name, node in self.nodes.items() if isinstance(node, Reservoir)]
        if not queue:
            raise InputError(
                "Network: there is no Reservoir, so nothing fixes the heads. Make one node a Reservoir, "
                "such as the one "
                "where the supply enters; with one reservoir, its level does not change the flows."
            )
        beside: dict[str, list[str]] = {name: [] for name in self.nodes}
        for link in self.links:
            beside[link.start].append(link.end)
            beside[link.end].append(link.start)
        reached = set(queue)
        for name in queue:
            fresh = set(beside[name]) - reached
            reached |= fresh
            queue.extend(fresh)
        if cut := [repr(name) for name in self.nodes if name not in reached or not beside[name]]:
            raise InputError(
                f"Network: {'node' if len(cut) == 1 else 'nodes'} {listing(cut)} "
                f"{'is' if len(cut) == 1 else 'are'} cut off: "
                "no link leads on to a reservoir. Add the missing Link, or remove what is not needed."
            )

    def _name_links(self) -> tuple[str, ...]:
        """A link goes by its own name, or its first named pipe's, or its two nodes'."""
        owners = {e.name: link for link in self.links for e in link.elements if e.name and not isinstance(e, Fitting)}
        names: dict[str, None] = {}
        for link in self.links:
            name = link.name or next((e.name for e in link.elements if e.name and isinstance(e, Conduit)), "")
            if name in names or owners.get(name, link) is not link:
                raise InputError(f"Network: the name {name!r} is used 2 times. Give each link a name of its own.")
            stem = name = name or f"{link.start}-{link.end}"
            copy = 1
            while name in names:
                copy += 1
                name = f"{stem} ({copy})"
            names[name] = None
        return tuple(names)

    def _read_positions(self, positions: Mapping[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
        try:
            places = {str(name): (float(x), float(y)) for name, (x, y) in positions.items()}
        except (AttributeError, TypeError, ValueError):
            raise InputError("Network: positions must map names to two plain numbers, as in {'A': (0, 1)}.") from None
        if missing := [repr(n) for n in self.nodes if not math.isfinite(sum(places.get(n, (math.nan,))))]:
            raise InputError(f"Network: positions has no place for {listing(missing)}. Give every node an (x, y).")
        return places

    def fixed_head(self, node: Reservoir) -> float:
        return node.elevation + node.gauge(self.atmosphere) / self.gamma

    def _tables(self) -> Sequence[Table]:
        if len(self.links) > MOST_ROWS:
            return self._givens([("network", f"{len(self.nodes)} nodes and {len(self.links)} links")])
        rows = [(f"{type(node).__name__.lower()} {name}", self._describe(node)) for name, node in self.nodes.items()]
        for name, link in zip(self.link_names, self.links, strict=True):
            parts = [
                self._describe(e)
                if isinstance(e, Conduit)
                else f"{e.name or type(e).__name__.lower()}: {self._describe(e)}"
                for e in link.elements
            ]
            rows.append((f"link {name}, from {link.start} to {link.end}", "; ".join(parts)))
        return self._givens(rows, (element for link in self.links for element in link.elements))
