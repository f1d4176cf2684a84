"""Newton's method on a network's heads and flows together (the global gradient method)."""

import numpy as np
from scipy.sparse import csr_matrix, diags
from scipy.sparse.linalg import splu

from ..errors import NoSolution
from ..friction import Array, darcy, darcy_array
from ..model.losses import HAZEN_POWER, Conduit, Fitting, hazen_williams_f, head_loss
from ..model.machines import Pump
from ..model.network import Network
from ..model.places import Junction
from ..model.run import area_of, seat

_MOST_STEPS = 200
_CLOSED = 1e-12  # of the largest head difference and the largest flow
_CLOSE_ENOUGH = 1e-9  # accepted once rounding stops any further progress
_CREEP = 1e-30  # m/s: stands for no flow where a law would divide by zero


class Links:
    """A network as arrays, with the drop in head along every link at once."""

    def __init__(self, network: Network) -> None:
        self.network, self.count = network, len(network.links)
        self.pipes: list[Conduit] = []
        self.pumps: list[tuple[int, Pump]] = []
        self.minor = np.zeros(self.count)  # the sum of K/A²
        owners = []
        for index, link in enumerate(network.links):
            for position, element in enumerate(link.elements):
                if isinstance(element, Conduit):
                    self.pipes.append(element)
                    owners.append(index)
                elif isinstance(element, Pump):
                    self.pumps.append((index, element))
                elif isinstance(element, Fitting):
                    source, K = seat(link.elements, position)
                    assert source is not None
                    self.minor[index] += K / area_of(source) ** 2
        self.owner = np.array(owners, dtype=np.intp)
        fields = [
            (p.length, p.bore, p.area, p.laminar_constant, p.roughness, p.f, p.hazen_williams) for p in self.pipes
        ]
        columns = np.array(fields, dtype=float).reshape(-1, 7).T  # None becomes NaN
        self.length, self.bore, self.area, self._laminar, self._roughness, self._fixed, self._c = columns
        self._rough, self._hazen = np.flatnonzero(np.isfinite(self._roughness)), np.flatnonzero(np.isfinite(self._c))
        self._misread = [i for i, pipe in enumerate(self.pipes) if pipe.chart is not darcy]

        number = {name: index for index, name in enumerate(network.nodes)}
        self.start = np.array([number[link.start] for link in network.links])
        self.end = np.array([number[link.end] for link in network.links])
        nodes = list(network.nodes.values())
        self.free = np.array([isinstance(node, Junction) for node in nodes])
        self.demand = np.array([network.volume_flow(n, "demand") if isinstance(n, Junction) else 0.0 for n in nodes])
        self.fixed = np.array([0.0 if isinstance(n, Junction) else network.fixed_head(n) for n in nodes])

    def f(self, flows: Array) -> Array:
        """Every pipe's friction factor."""
        network, rough, hazen = self.network, self._rough, self._hazen
        speed = np.maximum(np.abs(flows[self.owner]) / self.area, _CREEP)
        f: Array = self._fixed.copy()
        if rough.size:
            bore = self.bore[rough]
            f[rough] = darcy_array(
                speed[rough] * bore / network.nu, self._roughness[rough] / bore, self._laminar[rough]
            )
        if hazen.size:
            f[hazen] = hazen_williams_f(self._c[hazen], speed[hazen], self.bore[hazen], network.g)
        for i in self._misread:
            f[i] = self.pipes[i].friction(float(speed[i]), network.nu, network.g)
        return f

    def friction(self, flows: Array) -> Array:
        """Every pipe's friction loss, with the sign of its flow."""
        coefficient: Array = self.f(flows) * self.length / self.bore
        velocity: Array = flows[self.owner] / self.area
        return head_loss(coefficient, velocity, self.network.g)

    def by_link(self, per_pipe: Array) -> Array:
        return np.bincount(self.owner, per_pipe, self.count).astype(float)

    def loss(self, flows: Array) -> Array:
        return self.by_link(self.friction(flows)) + head_loss(self.minor, flows, self.network.g)

    def lift(self, flows: Array) -> Array:
        """The pumps' head. It goes on rising into reverse flow, so that the solver can find that and report it."""
        lift, gamma = np.zeros(self.count), self.network.gamma
        for index, pump in self.pumps:
            flow = float(flows[index])
            least = (pump.power or 0.0) / (gamma * 1e5) + 1e-300  # where a given power would lift 100 km
            head = pump.head_at(max(flow, least), gamma)
            if flow < least and pump.head is None:
                head += head * (least - flow) / (pump.curve._flows[-1] if pump.curve else least)
            lift[index] += head
        return lift

    def drop(self, flows: Array) -> Array:
        return self.loss(flows) - self.lift(flows)

    def typical(self) -> Array:
        """A plausible flow for each link: 1 m/s in its narrowest pipe, or the middle of its pump's curve."""
        flows = np.full(self.count, np.inf)
        np.minimum.at(flows, self.owner, self.area)
        flows[np.isinf(flows)] = np.median(self.area) if self.pipes else 0.01
        for index, pump in self.pumps:
            if pump.curve:
                flows[index] = pump.curve._flows[-1] / 2
        return flows

    def hand_slope(self, flows: Array) -> Array:
        """dh/dQ as a hand calculation takes it, with f held still: n h/Q, and the slope of a pump's curve."""
        size = np.maximum(np.abs(flows), 1e-20)
        power = np.where(np.isfinite(self._c), HAZEN_POWER, 2.0)
        slope = (self.by_link(power * self.friction(size)) + 2 * head_loss(self.minor, size, self.network.g)) / size
        nudge = 1e-6 * self.typical()
        result: Array = slope + np.abs(self.lift(flows + nudge) - self.lift(flows)) / nudge
        return result


def heads_and_flows(links: Links) -> tuple[Array, Array]:
    rows, free = np.arange(links.count), links.free
    signs = np.repeat([1.0, -1.0], links.count)
    entries = signs, (np.tile(rows, 2), np.concatenate([links.start, links.end]))
    incidence = csr_matrix(entries, shape=(links.count, len(free)))[:, np.flatnonzero(free)]
    outflow = incidence.T.tocsr()
    datum = links.fixed[~free].max()
    heads = np.where(free, 0.0, links.fixed - datum)

    # The first step treats every link as linear, which needs no starting flows and leaves still water still.
    typical = links.typical()
    flows = np.zeros(links.count)
    for index, _ in links.pumps:
        flows[index] = typical[index]
    slope = links.loss(typical) / typical + np.abs(links.lift(typical)) / typical
    slope = np.maximum(slope, 1e-6 * (slope.max() or 1.0))
    drop, previous = links.drop(flows), np.inf
    for step in range(_MOST_STEPS):
        energy = drop - (heads[links.start] - heads[links.end])
        continuity = outflow @ flows + links.demand[free]
        head_scale = max(np.ptp(heads), np.abs(drop).max(), 1e-30)
        flow_scale = max(np.abs(flows).max(), np.abs(links.demand).max(), 1e-30)
        error = max(np.abs(energy).max() / head_scale, np.abs(continuity).max(initial=0) / flow_scale)
        if error <= _CLOSED or previous / 1.5 < error <= _CLOSE_ENOUGH:
            flows[np.abs(flows) < 1e-11 * flow_scale] = 0.0
            return heads + datum, flows
        if not flow_scale < 1e12:
            break
        previous = error
        if step:
            nudge = np.copysign(1e-7 * np.abs(flows) + 1e-13 * flow_scale, flows)
            # A link with no flow or no friction has no slope; the floor keeps the matrix regular.
            slope = np.maximum(np.abs((links.drop(flows + nudge) - drop) / nudge), 1e-9 * head_scale / flow_scale)
        if free.any():
            matrix = (outflow @ diags(1 / slope) @ incidence).tocsc()
            try:
                factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
            except RuntimeError:
                break
            rise = factors.solve(outflow @ (energy / slope) - continuity)
            heads[free] += rise
            energy = energy - incidence @ rise
        change = -energy / slope
        # Shorten a step that overshoots: along it, the work of the energy errors rises through zero.
        across, allowed = heads[links.start] - heads[links.end], 0.5 * abs(change @ energy)
        for _ in range(40):
            drop = links.drop(flows + change)
            if not step or error < 1e-7 or change @ (drop - across) <= allowed:
                break
            change, allowed = change / 2, allowed / 2
        else:
            drop = links.drop(flows + change)
        flows = flows + change
    worst = links.network.links[int(np.argmax(np.abs(drop - (heads[links.start] - heads[links.end]))))]
    raise NoSolution(
        f"The network did not converge: the energy equation is furthest from closing in {worst.label}. "
        "Look there for a path with no friction between unequal heads, or a pump whose curve rises."
    )
