"""Find a pipeline's one unknown, or say why nothing fits."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..errors import NoSolution
from ..model.base import NOT_NEGATIVE, POSITIVE, Slot
from ..model.losses import Conduit
from ..model.machines import Machine, Pump, Turbine
from ..model.pipeline import Pipeline
from ..model.run import walk
from .balance import Balance
from .roots import peak, root_near, roots_along

_FASTEST = 1000.0  # m/s: where the equation may have several roots, none is looked for beyond this


class Root(NamedTuple):
    balance: Balance
    flow: float


def all_roots(problem: Pipeline) -> list[Root]:
    """Every solution, by rising flow or rising value."""
    if problem.unknown is None:
        balance = Balance(problem)
        return [Root(balance, flow) for flow in _flows(balance)]
    if _is_linear(problem):
        value = _linear(problem, {})
        values = [value if problem.mistaken else _checked(problem, problem.unknown, value)]
    else:
        values = _values(problem, problem.unknown)
    return [_root(problem, value, {}) for value in values]


def root_with(guesses: Mapping[int, float], near: Root) -> Root | None:
    """The solution with f held at these guesses, if there is one."""
    problem, value = near.balance.problem, near.balance.value
    if value is None:
        balance = Balance(problem, None, guesses)
        flow = root_near(balance.surplus, near.flow)
        return None if flow is None else Root(balance, flow)
    if _is_linear(problem):
        return _root(problem, _linear(problem, guesses), guesses)
    low, high = _range(problem)
    origin, sense = (low, 1) if math.isfinite(low) else (high, -1)

    def inside(distance: float) -> float:
        return min(origin + sense * max(distance, 1e-12 * abs(origin)), high - 1e-12 * abs(value))

    found = root_near(lambda d: _surplus(problem, inside(d), guesses), abs(value - origin) or 1e-9, reach=10)
    return None if found is None else _root(problem, inside(found), guesses)


def _root(problem: Pipeline, value: float, guesses: Mapping[int, float]) -> Root:
    balance = Balance(problem, value, guesses)
    return Root(balance, balance.given_flow())


def _surplus(problem: Pipeline, value: float, guesses: Mapping[int, float]) -> float:
    balance, flow = _root(problem, value, guesses)
    return balance.surplus(flow)


def _flows(balance: Balance) -> list[float]:
    start, end = balance.steps[0], balance.steps[-1]
    machines = [e for e in walk(balance.problem.elements) if isinstance(e, Machine)]
    narrowest = min(min(step.area for step in balance.steps), 1e4)
    may_turn = balance.velocity_head(start, 1) > balance.velocity_head(end, 1) or any(
        (isinstance(m, Turbine) and m.power) or (m.curve and (np.diff(m.curve._heads) > 0).any()) for m in machines
    )
    grid: list[float] = []
    if may_turn:
        grid = (narrowest * _FASTEST * np.logspace(-15, 0, 46)).tolist()
        grid += [q for m in machines if m.curve for q in np.linspace(0, m.curve._flows[-1], 21)[1:].tolist()]
        grid.sort()
        flows = roots_along(balance.surplus, grid)
    else:
        flow = root_near(balance.surplus, min(narrowest, 1.0)) if balance.surplus(1e-24) > 0 else None
        flows = [flow] if flow and flow < narrowest * 1e6 else []  # any faster is rounding error, not a root
    if not flows:
        raise NoSolution(_why_no_flow(balance, grid))
    return flows


def _why_no_flow(balance: Balance, grid: list[float]) -> str:
    problem = balance.problem
    show = problem.units.show
    turbines = [s for s in balance.steps if isinstance(s.element, Turbine)]
    powered = [s for s in turbines if isinstance(s.element, Turbine) and s.element.power]

    def spare(flow: float) -> float:
        return balance.surplus(flow) + balance.total(powered, flow)

    start, end = (balance.head(balance.steps[index], 0) for index in (0, -1))
    pumps = [s for s in balance.steps if s.branches or isinstance(s.element, Pump)]
    lift = -balance.total(pumps, 1e-12) if any(isinstance(e, Pump) for e in walk(problem.elements)) else 0.0
    taken = balance.total([s for s in turbines if s not in powered], 1.0)
    if start + lift - taken <= end:
        if lift:
            return (
                f"The pump is too weak: it gives {show(lift, 'head')} at no flow, and the lift is "
                f"{show(end - start + taken, 'head')} before any loss. Use more pump head, or less lift."
            )
        if start > end:
            return (
                f"The turbine is to take {show(taken, 'head')}, but the ends differ by only "
                f"{show(start - end, 'head')}. Lower the turbine's head."
            )
        return (
            f"Nothing flows: the head at the outlet ({problem.ends[1].label}, z + p/γ = {show(end, 'head')}) is "
            f"{'above' if end > start else 'level with'} the head at the source ({problem.ends[0].label}, "
            f"{show(start, 'head')}). Check the elevations and the order of the elements, or add a Pump."
        )
    if powered:
        turbine = powered[0].element
        assert isinstance(turbine, Turbine)
        best = int(np.clip(np.argmax([q * spare(q) for q in grid]), 1, len(grid) - 2))
        flow = peak(lambda q: q * spare(q), grid[best - 1], grid[best + 1])
        most = balance.gamma * flow * spare(flow) * turbine.efficiency
        return (
            f"{turbine.label} cannot deliver {turbine.given('power')}: the most that this line yields is "
            f"{show(most, 'power')}, at {show(flow, 'flow')}. Ask for less power, or use a wider pipe."
        )
    return (
        f"Nothing limits the flow: the losses never use up the {show(start + lift - taken - end, 'head')} of head. "
        "Add the pipe's friction, or the Fitting('exit') where it enters a reservoir."
    )


def _is_linear(problem: Pipeline) -> bool:
    return all(
        slot.role not in ("diameter", "roughness") and element in problem.elements
        for element, _, slot in problem.places_of_unknown()
    )


def _no_effect(slot: Slot) -> NoSolution:
    reason = (
        "roughness does not matter in laminar flow" if slot.role == "roughness" else "it cancels, or multiplies a zero"
    )
    return NoSolution(
        f"{slot.name!r} cannot be found, because it has no effect on the energy equation: {reason}. "
        "Give it a value, and make something else the unknown."
    )


def _linear(problem: Pipeline, guesses: Mapping[int, float]) -> float:
    assert problem.unknown
    at_zero, far = _surplus(problem, 0.0, guesses), 1e9
    slope = (_surplus(problem, far, guesses) - at_zero) / far
    if abs(slope) * far <= 1e-13 * abs(at_zero) or (problem.unknown.role == "head" and abs(slope) < 1e-13):
        raise _no_effect(problem.unknown)
    return -at_zero / slope + 0.0


def _negligible(problem: Pipeline, value: float) -> bool:
    """Whether the equation holds at this value, to rounding error."""
    balance, flow = _root(problem, value, {})
    scale = sum(abs(balance.head(balance.steps[index], flow)) for index in (0, -1))
    return abs(balance.surplus(flow)) <= 1e-11 * scale


def _shortfall(problem: Pipeline, value: float) -> str:
    surplus = _surplus(problem, value, {})
    if abs(surplus) < 1e-9:
        return "there is no head to drive the flow"
    head = problem.units.show(abs(surplus), "head")
    return f"{head} of head is left over" if surplus > 0 else f"the line is {head} of head short"


def _checked(problem: Pipeline, unknown: Slot, value: float) -> float:
    show = problem.units.show
    for element, field, slot in problem.places_of_unknown():
        where = f"the {field} of {element.label} would be {show(slot.at(value), slot.role)}"
        if slot.bound and slot.at(value) < 0:
            edge = -slot.offset / slot.scale + 0.0
            if _negligible(problem, edge):
                return edge
            if len(problem.places_of_unknown()) > 1 and _surplus(problem, edge, {}) < 0:
                raise NoSolution(
                    f"No value of {unknown.name!r} fits: changing it adds to the losses faster than to the head, and "
                    f"{where}. Ask for less flow, or widen the pipe."
                )
            mend = (
                "No pump is needed for this flow"
                if isinstance(element, Pump)
                else "Check the flow, and the heads at the ends"
            )
            raise NoSolution(
                f"No value of {unknown.name!r} fits: {where}, and it cannot be negative. Even with it at zero, "
                f"{_shortfall(problem, edge)}. {mend}."
            )
        if field == "pressure" and slot.at(value) < -problem.atmosphere:
            upstream = element is problem.elements[0]
            mend = (
                "Gravity alone drives more than this flow: add a valve"
                if upstream
                else "The line cannot carry this flow: lower it, or widen the pipe"
            )
            raise NoSolution(
                f"No value of {unknown.name!r} fits: {where} gauge, which is below a perfect vacuum "
                f"({show(-problem.atmosphere, 'pressure')}). {mend}."
            )
    return value


def _range(problem: Pipeline) -> tuple[float, float]:
    """The values that keep every size positive, and every roughness within half its bore."""
    low, high = -math.inf, math.inf
    for element, field, slot in problem.places_of_unknown():
        if not slot.bound:
            continue
        least, most = 0.0, math.inf
        if isinstance(element, Conduit) and slot.role == "diameter" and "roughness" not in element.slots:
            least = 2 * (element.roughness or 0.0)
        if isinstance(element, Conduit) and field == "roughness" and math.isfinite(element.bore):
            most = element.bore / 2
        a, b = sorted((limit - slot.offset) / slot.scale for limit in (least, most))
        low, high = max(low, a), min(high, b)
    return low + 0.0, high


def _values(problem: Pipeline, slot: Slot) -> list[float]:
    low, high = _range(problem)
    steps = (np.logspace(-7, 3, 31) if slot.role == "diameter" else np.logspace(-10, 9, 39)).tolist()
    grid = sorted(x for step in steps for x in (low + step, high - step) if low < x < high)
    if not grid:
        raise NoSolution(f"No value of {slot.name!r} keeps every size that it stands in positive. Check its offsets.")
    if slot.role == "roughness" and slot.bound == NOT_NEGATIVE and math.isfinite(low):
        grid.insert(0, low)
    surplus = {x: _surplus(problem, x, {}) for x in grid}
    if max(surplus.values()) - min(surplus.values()) <= 1e-13 * abs(surplus[grid[0]]):
        raise _no_effect(slot)
    if slot.bound != POSITIVE and _negligible(problem, grid[0]):
        return [grid[0]]
    values = roots_along(lambda x: surplus[x] if x in surplus else _surplus(problem, x, {}), grid)
    if values:
        return values
    closest = min(grid, key=lambda x: abs(surplus[x]))
    short = surplus[closest] < 0
    if slot.role == "diameter":
        case = "However wide it is" if short else "However narrow it is"
    elif slot.role == "roughness":
        case = "Even with a smooth wall" if short else "However rough the wall"
    else:
        case = "At best"
    mend = "Give the line more head, or ask for less flow" if short else "Check the flow, and the heads at the ends"
    raise NoSolution(f"No value of {slot.name!r} fits. {case}, {_shortfall(problem, closest)}. {mend}.")
