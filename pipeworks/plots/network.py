"""A network's map, and the continuity error at a junction of reservoirs."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..friction import Array
from ..model.conduits import Conduit
from ..model.machines import Pump
from ..model.network import MOST_ROWS, Network
from ..model.places import Reservoir
from ..solve.junction import Guess
from ..solve.network_state import NetworkState
from .canvas import BLUE, GREEN, GREY, INK, RED, Axis, Canvas, Font, Pen, linear, short
from .layout import arrange


def _spots(canvas: Canvas, network: Network, heading: str, ends: Sequence[tuple[int, int]]) -> Array:
    if network.positions:
        spots = np.array([network.positions[name] for name in network.nodes])
    else:
        spots = arrange(len(network.nodes), tuple(ends))
    low, high = spots.min(0), spots.max(0)
    size = np.maximum(high - low, 0.2 * (high - low).max() or 1.0) * ((0.72, 0.74) if len(ends) <= MOST_ROWS else 0.55)
    (left, bottom), (right, top) = (low + high) / 2 - size, (low + high) / 2 + size
    canvas.frame(heading, Axis(left, right), Axis(bottom, top))
    return spots


def draw_network(canvas: Canvas, network: Network, flows: Array | None = None, heads: Array | None = None) -> None:
    """With no `flows`, a sketch of what is given; arrows then show which way counts as positive."""
    units, number = network.units, {name: index for index, name in enumerate(network.nodes)}
    ends = [(number[link.start], number[link.end]) for link in network.links]
    heading = "The set-up, not to scale: arrows show the positive direction"
    if flows is not None:
        heading = f"Flows in {units.label('flow')}" + f", heads in {units.label('head')}" * (heads is not None)
    spots = _spots(canvas, network, heading, ends)
    weights = np.full(len(ends), 0.4) if flows is None else np.abs(flows) / (np.abs(flows).max() or 1.0)
    tanks = np.array([isinstance(node, Reservoir) for node in network.nodes.values()])
    if len(ends) > MOST_ROWS:
        for low, high, width in ((-1, 0.03, 0.4), (0.03, 0.2, 1.2), (0.2, 1, 2.8)):
            pairs = spots[np.array(ends)[(weights > low) & (weights <= high)]]
            x, y = np.concatenate([pairs, np.full((len(pairs), 1, 2), np.nan)], axis=1).reshape(-1, 2).T
            canvas.line(
                x, y, Pen(BLUE, width), f"up to {high:.0%} of the largest flow" * (flows is not None), avoid=False
            )
        canvas.dots(spots[tanks, 0], spots[tanks, 1], INK, "s", 8)
        return

    crowded = len(ends) > 12
    twins, seen = Counter(frozenset(pair) for pair in ends), Counter[frozenset[int]]()
    for index, (link, name, pair) in enumerate(zip(network.links, network.link_names, ends, strict=True)):
        # Links that join the same two nodes bow apart.
        bow = seen[frozenset(pair)] - (twins[frozenset(pair)] - 1) / 2
        seen[frozenset(pair)] += 1
        start, end = spots[list(pair)]
        middle = (start + end) / 2 + 0.35 * bow * (spots[max(pair)] - spots[min(pair)])[::-1] * (-1, 1)
        x, y = np.array([start, middle, end]).T.tolist()
        flow = 1.0 if flows is None else float(flows[index])
        canvas.line(x, y, Pen(GREY if flows is None or not flow else BLUE, 1 + 3.2 * weights[index]))
        if flow:
            half = slice(1, None) if flow > 0 else slice(1, None, -1)
            canvas.arrowhead(x[half], y[half], INK, 0.0, 0.62)
        if any(isinstance(element, Pump) for element in link.elements):
            at = (start + middle) / 2
            canvas.dots(at[0], at[1], GREEN, "o", 14, hollow=True)
            canvas.text(at[0], at[1], "P", Font(GREEN, 0.9, True))
        if flows is None:
            pipes = [e for e in link.elements if isinstance(e, Conduit)]
            sizes = [
                ", ".join(str(given) for given in pipe.givens if given.field in ("length", "diameter"))
                for pipe in pipes
            ]
            canvas.label(x[1], y[1], "\n".join([short(name), *sizes[:2]]), Font(INK, 0.85), optional=crowded)
        else:
            called = "" if crowded or name == f"{link.start}-{link.end}" else f"{short(name, 12)}: "
            canvas.label(x[1], y[1], called + units.number(abs(flow), "flow", 3), Font(BLUE, 0.95), optional=crowded)
    for index, (name, node) in enumerate(network.nodes.items()):
        canvas.dots(
            spots[index, 0],
            spots[index, 1],
            BLUE if tanks[index] else INK,
            "s" if tanks[index] else "o",
            14 if tanks[index] else 7,
        )
        lines = [short(name, 14)]
        if heads is not None:
            lines[0] += f": {units.number(heads[index], 'head')}"
        elif flows is None and (tanks[index] or node.elevation.si):
            lines[0] += f": z = {node.elevation}"
        if node.demand and node.demand.si and not crowded:
            amount = units.show(abs(network.medium.value(node.demand)), "flow", trim=True)
            lines.append(f"{amount} {'out' if node.demand.si > 0 else 'in'}")
        canvas.label(spots[index, 0], spots[index, 1], "\n".join(lines), Font(INK, 0.9, True))


def draw_continuity(
    canvas: Canvas, state: NetworkState, guesses: Sequence[Guess] | None = None, *, converged: bool = True
) -> None:
    star, units = state.star, state.problem.units
    if star is None:
        raise InputError(
            "plot_continuity needs reservoirs joined by pipes to one junction. Use plot_network for this one."
        )
    guesses = star.usual_passes[0] if guesses is None else guesses
    per_h, per_q = units.size("head"), units.size("flow")
    answer = float(state.heads[state.node_numbers[star.name]]) / per_h
    tried, errors = np.array([(guess.head / per_h, guess.error / per_q) for guess in guesses]).T
    levels = np.array(star.levels) / per_h
    left, right = canvas.span("junction head", [*levels, answer, *tried], 0.06, 0.06)
    beside = (levels[:, None] + (right - left) * np.array([-0.008, -0.002, 0, 0.002, 0.008])).ravel()
    heads = np.sort(np.append(np.linspace(left, right, 60), beside))
    curve = star.errors(heads * per_h) / per_q
    low, high = canvas.span("error", [0, *curve])
    x = linear(left, right, f"guess of the head at {short(star.name)} ({units.label('head')})")
    canvas.frame("Continuity at the junction", x, linear(low, high, f"in minus out ({units.label('flow')})"))
    canvas.line([left, right], [0, 0], Pen(INK, 1))
    for name, level in zip(star.sources, levels.tolist(), strict=True):
        canvas.dots(level, low, BLUE, "^", 12)
        canvas.label(level, low, f"level of {short(name, 12)}", Font(BLUE, 0.85))
    canvas.line(heads, curve, Pen(RED, 2), "continuity error")
    if converged:
        canvas.dots(answer, 0, INK, "*", 15, name="balance")
        canvas.label(answer, 0, units.show(answer * per_h, "head"), Font(INK, 0.95, True))
    canvas.dots(tried, errors, RED, "o", 6, hollow=True, name="passes")
    for number, (head, error) in enumerate(zip(tried[:4].tolist(), errors.tolist(), strict=False), 1):
        canvas.label(head, error, str(number), Font(RED, 0.95, True), optional=number > 2, below=True)
