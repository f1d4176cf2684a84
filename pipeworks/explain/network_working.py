"""A network's equations, and its solution by hand."""

from collections.abc import Iterator

import sympy as sp

from ..model.network import MOST_ROWS, Network
from ..model.titles import tags
from ..results.passes import correction_table, junction_passes, loop_passes
from ..results.summary import summary
from ..solve.doubts import doubts
from ..solve.hardy_cross import MOST_LINKS, Corrections, corrections
from ..solve.links import Links, layout_of
from ..solve.loops import find_loops
from ..solve.network_state import NetworkState
from ..solve.parts import head_loss
from ..text import Table, as_markdown, listing
from .page import Page, display
from .symbols import Symbols
from .written import ONE, ZERO, Expr, Written, add, equals, equation, plain, signed_sum, times

_MOST_SHOWN = 12


class NetworkDerivation(Page):
    """A network's equations in sympy: `continuity` by junction, and `loops`, in the `symbols` Q, r and H.

    `values` holds what is known before solving, in ft and cfs or in m and m³/s: demands, reservoir heads, and each r,
    which is an expression in f where f waits for Re.
    """

    def __init__(self, network: Network) -> None:
        self.continuity: dict[str, Expr] = {}
        self.loops: list[Expr] = []
        self.values: dict[Expr, Expr] = {}
        self._network, self._symbols = network, Symbols(network)
        self.symbols: dict[str, Expr] = self._symbols.by_name
        super().__init__(list(self._steps()))

    def _steps(self) -> Iterator[str | Table]:
        network, symbols = self._network, self._symbols
        yield "**Each link** loses a head that has the sign of its flow. Velocity heads at the nodes are neglected."
        yield display(
            r"h = r\,Q\,|Q|", r"r = \left(f\,\dfrac{L}{D} + \sum K\right) \dfrac{1}{2\,g \times \text{area}^2}"
        )
        if len(network.links) > MOST_LINKS:
            yield (
                "At each junction the flows in equal the flows out, and round each loop the losses add up to zero. "
                f"With {len(network.links)} links, the equations are too many to write out."
            )
            return
        links, names = Links(network, layout_of(network)), list(network.nodes)
        link_tags, node_tags = tags(network.link_names, letters=False), tags(names, letters=True)
        flows = [symbols.new("Q", "flow", tag=tag, signed=True) for tag in link_tags]
        resistances = [symbols.new("r", "number", tag=tag) for tag in link_tags]
        yield from self._resistances(links, resistances, link_tags)

        lines = []
        for node in map(int, links.free.nonzero()[0]):
            demand = float(links.demand[node])
            drawn = symbols.new("q", "flow", demand, tag=node_tags[node], signed=True) if demand else ZERO
            arriving = add(*(flow for flow, end in zip(flows, links.end, strict=True) if end == node))
            leaving = add(*(flow for flow, start in zip(flows, links.start, strict=True) if start == node), drawn)
            self.continuity[names[node]] = equation(arriving, leaving)
            known = f", with ${symbols.stated(drawn.expr)}$" if demand else ""
            lines.append(f"{as_markdown(names[node])}: ${equals(arriving, leaving)}${known}")
        yield from _bullets("**Continuity** at each junction: what arrives is what leaves, with any demand $q$.", lines)

        levels = {
            node: symbols.new("H", "head", float(links.fixed[node]), tag=node_tags[node], signed=True)
            for node in map(int, (~links.free).nonzero()[0])
        }
        lifts = {index: symbols.new("h", "head", tag=f"p{link_tags[index]}") for index, _ in links.pumps}
        lines = []
        run = Corrections(links, find_loops(links), [], True, True)
        for number, loop in enumerate(run.loops):
            terms: list[tuple[int, Written]] = []
            for link, sign in zip(loop.links, loop.signs, strict=True):
                terms.append((sign, times(resistances[link], flows[link], plain(sp.Abs(flows[link].expr)))))
                terms += [(-sign, lifts[link])] if link in lifts else []
            first, last = loop.nodes[0], loop.nodes[-1]
            fall = ZERO if first == last else signed_sum([(1, levels[first]), (-1, levels[last])])
            self.loops.append(equation(signed_sum(terms), fall))
            known = "" if first == last else f" = {symbols.amount(float(fall.expr.xreplace(symbols.given)), 'head')}"
            lines.append(f"{as_markdown(run.loop_title(number))}: ${equals(signed_sum(terms), fall)}{known}$")
        yield from _bullets(
            "**Energy.**"
            + " Round a loop the losses add up to zero." * any(line.startswith("Loop") for line in lines)
            + " Between two reservoirs the losses add up to the difference in level." * (len(levels) > 1)
            + (" Each $h_p$ is a pump's head at its own flow." if lifts else ""),
            lines,
        )
        yield f"That is {len(self.continuity) + len(self.loops)} equations for {len(flows)} flows."
        self.values |= symbols.given

    def _resistances(self, links: Links, resistances: list[Written], link_tags: list[str]) -> Iterator[str]:
        network, symbols = self._network, self._symbols
        base = network.units.base
        scale = head_loss(1.0, 1.0, network.medium.g) * base(1, "head") / base(1, "flow") ** 2
        parts = [[plain(float(minor * scale) or 0)] for minor in links.minor]
        for pipe, link in zip(links.pipes, links.owner.tolist(), strict=True):
            f = ONE if pipe.law.times_wall else symbols.new("f", "number", tag=link_tags[link])
            size = (
                (pipe.law.times_wall * pipe.wall if pipe.law.times_wall else 1.0)
                * pipe.length
                / pipe.bore
                / pipe.area**2
                * scale
            )
            parts[link].append(times(plain(size or 0), f) if size else ZERO)
        lines = []
        for index, (r, terms) in enumerate(zip(resistances, parts, strict=True)):
            meaning = plain(add(*terms).expr)
            self.values[r.expr] = meaning.expr
            link, name = network.links[index], network.link_names[index]
            lines.append(f"{as_markdown(f'Link {name}, from {link.start} to {link.end}')}: ${equals(r, meaning)}$")
        units = listing(network.units.base_label(role) for role in ("head", "flow"))
        yield from _bullets(f"With $h$ and $Q$ in {units}:", lines)
        if any(pipe.law.formula for pipe in links.pipes):
            yield ("In a Hazen-Williams pipe, $f$ is the value that gives its loss, which goes as $Q^{1.852}$.")


def _bullets(lead: str, lines: list[str]) -> Iterator[str]:
    if lines:
        more = [f"and {len(lines) - _MOST_SHOWN} more."] * (len(lines) > _MOST_SHOWN)
        yield lead
        yield "\n".join(f"- {line}" for line in lines[:_MOST_SHOWN] + more)


def network_blocks(solution: NetworkState) -> Iterator[str | Table]:
    network = solution.problem
    yield "#### Given"
    yield from network.tables()
    yield "#### Find"
    yield "The flow in every link, and the head at every junction."
    yield "#### Equations"
    yield str(NetworkDerivation(network)).strip()
    yield "#### Passes"
    run = corrections(solution.links)
    passes = loop_passes(run)
    if solution.star:
        yield (
            "Guess the head $H$ at the junction. Each link then carries $Q = \\sqrt{|\\Delta H|/r}$ towards the lower "
            "head. If more arrives than leaves, raise $H$; if less, lower it."
        )
        yield from junction_passes(solution.star).tables()
    elif passes:
        yield (
            "Start from flows that satisfy continuity, and add a correction round each loop, "
            "with $f$ updated each pass:"
        )
        yield display(
            r"\Delta Q = -\dfrac{\sum h}{n \sum h/Q}",
            r"n = 2 \text{, or } 1.852 \text{ for Hazen-Williams}",
        )
        if solution.links.pumps:
            yield "A pump's head counts against the losses, and the slope of its curve adds to the denominator."
        if len(network.links) <= MOST_ROWS:
            yield from (table for one in passes[:2] for table in one.tables())
        yield correction_table(run)
    else:
        yield from passes.tables()
    yield "#### Answer"
    yield from summary(solution, doubts(solution))
