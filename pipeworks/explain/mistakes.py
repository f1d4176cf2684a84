"""Common mistakes, each as the problem that a student who makes it is really solving."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from ..friction import LAMINAR_LIMIT, darcy
from ..inputs.registry import size
from ..model.base import Described
from ..model.fluid import Fluid
from ..model.losses import Conduit, Fitting, Pipe
from ..model.machines import Machine
from ..model.network import Network
from ..model.pipeline import Pipeline
from ..model.places import Place, Point, Reservoir
from ..model.problem import title
from ..model.run import Parallel, walk
from ..solve.entry import Solved

Problem = Pipeline | Network
Mistakes = Iterator[tuple[str, Problem]]
E = TypeVar("E", bound=Described)

FANNING = "mixing up Fanning's f and Darcy's (Darcy's is four times as large)"
FIRST_GUESS = "stopping at the first guess of f"
LAMINAR = "using the laminar formula for f, though the flow is not laminar"
SMOOTH = "taking the pipe as smooth"
NO_MINOR = "leaving out the minor losses"
RADIUS = "mixing up radius and diameter"
OTHER_G = "using the g of the other system of units"
GAUGE = "mixing up gauge and absolute pressure"
PSF = "mixing up psf and psi"
KILO = "mixing up Pa and kPa"
SIGN = "a wrong sign"
# A small unit in metres: the large unit that it is taken for, and the mistake's name.
SMALL_UNITS = {
    0.0254: (0.3048, "taking inches as feet"),
    0.001: (1.0, "taking millimetres as metres"),
    0.01: (1.0, "taking centimetres as metres"),
}
_BORES = ("diameter", "width", "height")
_MOST_SINGLED_OUT = 20


def _all(problem: Problem, kind: type[E]) -> list[E]:
    if isinstance(problem, Network):
        elements = [*problem.nodes.values(), *(element for link in problem.links for element in link.elements)]
    else:
        elements = list(walk(problem.elements))
    return [element for element in dict.fromkeys(elements) if isinstance(element, kind)]


def _edited(problem: Problem, chosen: Sequence[E], edit: Callable[[E], E]) -> Problem:
    edits: dict[Described, Described] = {element: edit(element) for element in chosen}

    def apply(element: Described) -> Described:
        if isinstance(element, Parallel):
            return element.changed(branches=tuple(tuple(map(apply, branch)) for branch in element.branches))
        return edits.get(element, element)

    if isinstance(problem, Pipeline):
        return problem.changed(elements=tuple(map(apply, problem.elements)))
    links = tuple(link.changed(elements=tuple(map(apply, link.elements))) for link in problem.links)
    return problem.changed(links=links, nodes={name: apply(node) for name, node in problem.nodes.items()})


def _with(problem: Problem, chosen: Sequence[Described], **fields: object) -> Problem:
    return _edited(problem, chosen, lambda element: element.changed(**fields))


def _times(element: E, factor: float, fields: Sequence[str]) -> E:
    """With these fields multiplied, whether they hold a value or the unknown."""
    values = {field: getattr(element, field) * factor for field in fields if getattr(element, field, None) is not None}
    slots = {
        field: slot._replace(scale=slot.scale * factor, offset=slot.offset * factor) if field in fields else slot
        for field, slot in element.slots.items()
    }
    return element.changed(slots=slots, **values)


def _scaled(problem: Problem, chosen: Sequence[Described], factor: float, *fields: str) -> Problem:
    return _edited(problem, chosen, lambda element: _times(element, factor, fields))


def _together_and_singly(elements: Sequence[E]) -> list[Sequence[E]]:
    singles = [[element] for element in elements[:_MOST_SINGLED_OUT]]
    return [elements, *singles] if len(elements) > 1 else list(singles)


def with_f_scaled(problem: Problem, factor: float) -> Problem:
    problem = _scaled(problem, _all(problem, Conduit), factor, "f")
    return _with(problem, _all(problem, Conduit), chart=lambda *point: factor * darcy(*point))


def _friction(solution: Solved) -> Mistakes:
    problem = solution.problem
    pipes, guess = _all(problem, Conduit), getattr(solution, "_first_guess", 0.02)
    yield FANNING, with_f_scaled(problem, 0.25)
    yield FANNING, with_f_scaled(problem, 4)
    yield FIRST_GUESS, _with(problem, pipes, chart=lambda *_: guess)
    yield SMOOTH, _with(problem, pipes, chart=lambda re, _, constant: darcy(re, 0.0, constant))
    if any((state.reynolds or 0) > LAMINAR_LIMIT for state in solution._pipes):
        yield LAMINAR, _with(problem, pipes, chart=lambda re, _, constant: constant / re)


def _minor_losses(problem: Problem) -> Mistakes:
    fittings = _all(problem, Fitting)
    exits = [fitting for fitting in fittings if "exit" in fitting.name.lower()]
    yield NO_MINOR, _with(problem, fittings, count=0)
    yield NO_MINOR, _with(problem, [fitting for fitting in fittings if fitting not in exits], count=0)
    yield "counting the exit loss twice (as a K, and as a velocity head)", _with(problem, exits, count=2)
    alike: dict[str, list[Fitting]] = {}
    for fitting in fittings:
        alike.setdefault(fitting.name or f"fitting with K = {fitting.given('K')}", []).append(fitting)
    for name, group in list(alike.items())[:_MOST_SINGLED_OUT]:
        text = "dropping the exit loss" if group[0] in exits else f"leaving out the {name}"
        yield from ((text, _with(problem, part, count=0)) for part in _together_and_singly(group))
        yield f"counting the {name} once, though there are several", _with(problem, group, count=1)


def _velocity_heads(problem: Pipeline) -> Mistakes:
    start, end = problem.ends
    if not isinstance(end, Reservoir):
        dropped = _with(problem, [end], alpha=0.0)
        yield "dropping the outlet's velocity head", dropped
        yield (
            "counting the outlet's velocity head twice (as an exit loss too)",
            _with(problem, [end], alpha=end.alpha + 1),
        )
        if fittings := _all(problem, Fitting):
            yield f"{NO_MINOR} and the outlet's velocity head", _with(dropped, fittings, count=0)
        if isinstance(start, Point):
            yield "dropping the velocity heads at both ends", _with(dropped, [start], alpha=0.0)
    for point in _all(problem, Point):
        if point is not end:
            yield f"dropping the velocity head at {point.name}", _with(problem, [point], alpha=0.0)


class _DiameterForRadius(Pipe):
    """A pipe whose area is taken as π D²."""

    def __init__(self, pipe: Pipe) -> None:
        self._set(**vars(pipe))

    @property
    def area(self) -> float:
        return 4 * super().area


def _radii(problem: Problem) -> Mistakes:
    pipes = _all(problem, Pipe)
    for factor in (0.5, 2):
        yield RADIUS, _scaled(problem, _all(problem, Described), factor, "diameter")
        yield RADIUS, _scaled(problem, pipes, factor, "diameter")
    yield f"{RADIUS} in L/D", _scaled(problem, pipes, 2, "length")
    yield f"{RADIUS} in the area", _edited(problem, pipes, _DiameterForRadius)


def _typed_in(element: Described, unit: float, fields: Sequence[str]) -> list[str]:
    """Which of these fields were given in this unit. A metric table gives a material's roughness in millimetres."""
    typed = {field: size(reading.unit) for field, (_, reading) in element.typed.items() if field not in element.slots}
    typed |= {"roughness": 0.001} if getattr(element, "material", "") else {}
    return [field for field in fields if abs(typed.get(field, 0) / unit - 1) < 1e-9]


def _misread(problem: Problem, small: float, large: float, fields: Sequence[str]) -> Problem:
    return _edited(problem, _all(problem, Described), lambda e: _times(e, large / small, _typed_in(e, small, fields)))


def _units(problem: Problem) -> Mistakes:
    groups = [_BORES, ["roughness"], [*_BORES, "roughness"], ["length"], ["elevation"]]
    groups.append([field for group in groups[2:] for field in group])
    for small, (large, text) in SMALL_UNITS.items():
        if small == 0.001 and problem.units.us:
            continue
        for fields in groups:
            if any(_typed_in(element, small, fields) for element in _all(problem, Described)):
                yield text, _misread(problem, small, large, fields)
        if pipes := [pipe for pipe in _all(problem, Conduit) if _typed_in(pipe, small, _BORES)]:
            yield f"{text} in L/D", _scaled(problem, pipes, small / large, "length")
            yield f"{text} in ε/D", _scaled(problem, pipes, small / large, "roughness")


def _gravity(problem: Problem) -> Mistakes:
    g = 9.81 * 0.3048 if problem.units.us else 32.2
    viscosity = f"{problem.nu} m^2/s" if problem.nu else None
    yield OTHER_G, problem.changed(g=g)
    for gamma in (problem.gamma, problem.gamma * g / problem.g):  # with γ from a table, or worked out as ρg
        fluid = Fluid(specific_weight=f"{gamma} N/m^3", viscosity=viscosity)
        yield OTHER_G, problem.changed(g=g, fluid=fluid.changed(vapor_pressure=problem.fluid.vapor_pressure))


def _shifted(problem: Problem, places: Sequence[Place], change: float) -> Problem:
    return _edited(problem, places, lambda place: place.changed(pressure=(place.pressure or 0.0) + change))


def _pressures(problem: Problem) -> Mistakes:
    yield GAUGE, problem.changed(atmosphere=0.0)
    stated = [place for place in _all(problem, Place) if "pressure" in place.typed and "pressure" not in place.slots]
    for places in _together_and_singly(stated):
        yield GAUGE, _shifted(problem, places, problem.atmosphere)
        yield GAUGE, _shifted(problem, places, -problem.atmosphere)
        yield f"{SIGN} on a pressure", _scaled(problem, places, -1, "pressure")
        for text, factor in ((PSF, 1 / 144), (PSF, 144)) if problem.units.us else ((KILO, 0.001),):
            # The slip is made on the pressure as typed, or after it has been made gauge.
            yield text, _scaled(problem, places, factor, "pressure")
            yield text, _scaled(problem, places, factor, "pressure").changed(atmosphere=problem.atmosphere * factor)


def _signs(problem: Pipeline) -> Mistakes:
    for places in _together_and_singly([place for place in _all(problem, Place) if place.elevation]):
        yield f"{SIGN} on an elevation", _scaled(problem, places, -1, "elevation")
    if not _all(problem, Parallel):
        gains = _scaled(problem, [pipe for pipe in _all(problem, Conduit) if not pipe.slots], -1, "length")
        yield f"{SIGN} on the losses", _scaled(gains, _all(problem, Fitting), -1, "count")
    for machine in _all(problem, Machine):
        yield f"{SIGN} on the head of the {title(machine)}", _scaled(problem, [machine], -1, "head")


def _efficiencies(problem: Problem) -> Mistakes:
    if machines := [machine for machine in _all(problem, Machine) if machine.efficiency != 1]:
        inverted = _edited(problem, machines, lambda machine: machine.changed(efficiency=1 / machine.efficiency))
        yield "applying the efficiency the wrong way round", inverted
        yield "leaving out the efficiency", _with(problem, machines, efficiency=1.0)


def mistakes(solution: Solved) -> Mistakes:
    """Each mistake's name with its problem. One that does not apply leaves the problem as it is."""
    problem = solution.problem
    yield from _friction(solution)
    for family in (_minor_losses, _radii, _units, _gravity, _pressures, _efficiencies):
        yield from family(problem)
    if isinstance(problem, Pipeline):
        yield from _velocity_heads(problem)
        yield from _signs(problem)
