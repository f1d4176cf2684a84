"""The Hardy Cross method, pass by pass."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import InputError
from ..friction import Array
from ..inputs.parse import Typed, read
from ..inputs.registry import Quantity
from ..model.network import Network
from ..text import Table, Tabular, figures, listing, suggestion
from .loops import Loop, find_loops, first_flows, shortfall
from .newton import Links
from .results import Passes, table_of

MOST_LINKS = 200  # beyond this, nobody would follow the method by hand
_MOST_PASSES = 200
_SETTLED = 1e-5  # of the largest flow


def loop_title(network: Network, loop: Loop, number: int) -> str:
    names = list(network.nodes)
    kind = "Loop" if loop.nodes[0] == loop.nodes[-1] else "Path"
    return f"{kind} {number}: {' → '.join(names[node] for node in loop.nodes)}"


@dataclass(frozen=True, repr=False, eq=False)
class LoopPass(Tabular):
    """One pass: `flows` by link name at its start, the `corrections` ΔQ by loop, and `new_flows` after them."""

    _links: Links
    _loops: Sequence[Loop]
    _number: int
    _seen: Sequence[Array]  # the flows that each loop's table is worked from
    _corrections: Array
    _after: Array

    def _by_name(self, flows: Array) -> dict[str, Quantity]:
        network = self._links.network
        return {
            name: network.units.quantity(q, "flow") for name, q in zip(network.link_names, flows.tolist(), strict=True)
        }

    @property
    def flows(self) -> dict[str, Quantity]:
        return self._by_name(self._seen[0])

    @property
    def new_flows(self) -> dict[str, Quantity]:
        return self._by_name(self._after)

    @property
    def corrections(self) -> list[Quantity]:
        return [self._links.network.units.quantity(q, "flow") for q in self._corrections.tolist()]

    @cached_property
    def _worked(self) -> Sequence[Table]:
        return [self._table(index) for index in range(len(self._loops))]

    def _tables(self) -> Sequence[Table]:
        return self._worked

    def _table(self, index: int) -> Table:
        links, loop, flows = self._links, self._loops[index], self._seen[index]
        units = links.network.units
        q, h, per = units.label("flow"), units.label("head"), units.size("flow") / units.size("head")
        members, signs = list(loop.links), np.array(loop.signs)
        Q, loss = flows[members] * signs, links.loss(flows)[members] * signs
        lift = links.lift(flows)[members] * signs
        f = dict(reversed(list(zip(links.owner.tolist(), links.f(flows).tolist(), strict=True))))
        ratio = [a / b * per if b else 0.0 for a, b in zip(loss, Q, strict=True)]
        slope = links.hand_slope(flows)[members].sum() * per
        columns = {
            "link": [*(links.network.link_names[link] for link in members), "sum"],
            f"Q ({q})": [*(units.number(value, "flow") for value in Q), ""],
            "f": [*(figures(f[link]) if link in f and flows[link] else "" for link in members), ""],
            f"h ({h})": [units.number(value, "head") for value in (*loss, loss.sum())],
            f"pump ({h})": [units.number(-value, "head") if value else "" for value in (*lift, lift.sum())],
            "h/Q": [figures(value) for value in (*ratio, sum(ratio))],
        }
        fall = links.fixed[loop.nodes[0]] - links.fixed[loop.nodes[-1]]
        terms = [units.number(loss.sum(), "head")]
        terms += [f"{'-' if x > 0 else '+'} {units.number(abs(x), 'head')}" for x in (lift.sum(), fall) if x]
        n = slope / sum(ratio) if sum(ratio) else 0.0
        below = f"({n:.4g} × {figures(sum(ratio))})" if round(n, 6) in (2, 1.852) else figures(slope)
        note = f"ΔQ = -({' '.join(terms)}) / {below} = {units.show(self._corrections[index], 'flow', 3)}"
        return table_of(columns, f"Pass {self._number}. {loop_title(links.network, loop, index + 1)}", [note])


def _read_flows(links: Links, flows: Mapping[str, Typed] | Sequence[Typed]) -> Array:
    network = links.network
    names = network.link_names
    if isinstance(flows, Mapping):
        given = {str(name): value for name, value in flows.items()}
    elif isinstance(flows, list | tuple) and len(flows) == len(names):
        given = dict(zip(names, flows, strict=True))
    else:
        raise InputError(f"flows must give all {len(names)} links a flow, as in {{{names[0]!r}: '10 L/s', ...}}.")
    for name in given.keys() - set(names):
        raise InputError(f"flows: there is no link {name!r}.{suggestion(name, names)} The links are {listing(names)}.")
    if missing := [repr(name) for name in names if name not in given]:
        raise InputError(f"flows: there is no flow for {listing(missing)}. Give every link one.")
    readings = [read(given[name], "flow", f"flows: {name}") for name in names]
    start = np.array([network.by_volume(reading) for reading in readings])
    errors = [
        f"at {name}, {network.units.show(abs(error), 'flow', trim=True)} more "
        f"{'leaves than arrives' if error > 0 else 'arrives than leaves'}"
        for name, error, free in zip(network.nodes, shortfall(links, start), links.free, strict=True)
        if free and abs(error) > 1e-6 * np.abs(start).max()
    ]
    if errors:
        raise InputError(
            f"The first flows break continuity: {'; '.join(errors[:6])}. Hardy Cross never mends that, so balance "
            "every junction first, demands included. A flow is positive from its link's start to its end."
        )
    return start


def _run(links: Links, loops: Sequence[Loop], flows: Array, together: bool) -> tuple[list[LoopPass], bool]:
    passes: list[LoopPass] = []
    typical = links.typical()
    while len(passes) < _MOST_PASSES and np.abs(flows).max() < 1e9:
        seen, corrections, flows = [], np.zeros(len(loops)), flows.copy()
        for index, loop in enumerate(loops):
            if index == 0 or not together:
                basis = flows.copy()
                drop, slope = links.drop(basis), links.hand_slope(basis)
            members = list(loop.links)
            error = drop[members] @ loop.signs - (links.fixed[loop.nodes[0]] - links.fixed[loop.nodes[-1]])
            # With no flow anywhere in the loop, h/Q is zero and gives no correction: start from a plausible flow's.
            total = (slope if basis[members].any() else links.hand_slope(typical))[members].sum()
            corrections[index] = -error / total if total else 0.0
            flows[members] += corrections[index] * np.array(loop.signs)
            seen.append(basis)
        passes.append(LoopPass(links, loops, len(passes) + 1, seen, corrections, flows))
        if np.abs(corrections).max() <= _SETTLED * max(np.abs(flows).max(), 1e-6 * typical.max()):
            return passes, True
    return passes, False


def correction_table(passes: Sequence[LoopPass], notes: Sequence[str] = ()) -> Table:
    units = passes[0]._links.network.units
    shown = passes if len(passes) <= 14 else [*passes[:10], *passes[-2:]]
    rows = [(str(p._number), *(units.number(q, "flow", 3) for q in p._corrections[:8])) for p in shown]
    header = ("pass", *(f"ΔQ {number} ({units.label('flow')})" for number in range(1, len(rows[0]))))
    return Table(header, rows, "The corrections, pass by pass", notes)


class LoopPasses(Passes[LoopPass]):
    _notes: Sequence[str] = ()

    def _tables(self) -> Sequence[Table]:
        if not self:
            return [Table((), (), notes=self._notes)]
        worked = self[: max(1, 24 // len(self[0]._loops))]
        notes = [f"Each later pass shows its own tables: passes[{len(worked)}] is the next."] * (
            len(worked) < len(self)
        )
        return [*(table for p in worked for table in p._tables()[:24]), correction_table(self, [*notes, *self._notes])]


def loop_passes(links: Links, flows: Mapping[str, Typed] | Sequence[Typed] | None = None) -> LoopPasses:
    passes: list[LoopPass] = []
    settled, notes = True, []
    if links.count > MOST_LINKS:
        settled, notes = False, [f"With over {MOST_LINKS} links, the hand method is not run."]
    else:
        start = first_flows(links) if flows is None else _read_flows(links, flows)
        if loops := find_loops(links):
            passes, settled = _run(links, loops, start, together=True)
        else:
            notes = ["No iteration is needed: there are no loops, so continuity alone gives every flow."]
        if not settled:
            passes, settled = _run(links, loops, start, together=False)
            notes = [
                "Corrections made all at once do not settle here, so each loop is corrected before the next is worked."
            ]
        if not settled:
            notes.append(f"The hand method stalls after {len(passes)} passes. The answer from solve() is still right.")
    result = LoopPasses.of(passes, settled, ())
    result._notes = notes
    return result


def hardy_cross(network: Network, flows: Mapping[str, Typed] | Sequence[Typed] | None = None) -> LoopPasses:
    """The passes of the Hardy Cross method, from your own first `flows` (by link name, or in order) or from ours."""
    if not isinstance(network, Network):
        raise InputError("hardy_cross: the first argument must be a Network.")
    return loop_passes(Links(network), flows)
