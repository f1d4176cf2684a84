"""Common mistakes, each as the change to a problem that a student who makes it is really solving."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

from ..friction import LAMINAR_LIMIT
from ..inputs.registry import size
from ..model.base import Given
from ..model.laws import Flow, Law
from ..model.medium import Medium
from ..model.places import Point, Reservoir
from ..solve.doubts import State
from ..solve.line import Line
from ..solve.line_state import LineState
from ..solve.parts import Edit, FittingPart, MachinePart, Part, PipePart, PlacePart, edited

P = TypeVar("P", PipePart, FittingPart, MachinePart, PlacePart)

FANNING = "mixing up Fanning's f and Darcy's (Darcy's is four times as large)"
NO_MINOR = "leaving out the minor losses"
RADIUS = "mixing up radius and diameter"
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


class Mistake(NamedTuple):
    text: str
    edit: Edit = lambda part: part
    medium: Medium | None = None

    def made_in(self, state: State) -> State | None:
        """The solution that a student who makes this mistake reaches, if any."""
        if isinstance(state, LineState):

            def change(line: Line) -> Line:
                return line._replace(parts=edited(line.parts, self.edit), medium=self.medium or line.medium)

            return state.changed(change)
        layout = state.links.layout
        runs = tuple(edited(run, self.edit) for run in layout.runs)
        return state.changed(layout._replace(runs=runs, medium=self.medium or layout.medium))


def each(kind: type[P], edit: Callable[[P], P]) -> Edit:
    return lambda part: edit(part) if isinstance(part, kind) else part


def misread(f: Callable[[Law, Flow], object]) -> Edit:
    """With each pipe's law replaced by one made from it."""
    return each(PipePart, lambda pipe: pipe._replace(law=replace(pipe.law, f=lambda flow: f(pipe.law, flow))))


def f_times(factor: float) -> Edit:
    return misread(lambda law, flow: factor * law.f(flow))


def _friction(state: State) -> Iterator[Mistake]:
    guess = state.first_guess if isinstance(state, LineState) else 0.02
    yield Mistake(FANNING, f_times(0.25))
    yield Mistake(FANNING, f_times(4))
    yield Mistake("stopping at the first guess of f", misread(lambda law, flow: guess if law.on_chart else law.f(flow)))
    yield Mistake("taking the pipe as smooth", each(PipePart, lambda p: p._replace(wall=0.0) if p.law.on_chart else p))
    if any((pipe.reynolds or 0) > LAMINAR_LIMIT for pipe in state.pipes):
        laminar = misread(lambda law, flow: flow.laminar_constant / flow.reynolds if law.on_chart else law.f(flow))
        yield Mistake("using the laminar formula for f, though the flow is not laminar", laminar)


def _counted(factor: Callable[[FittingPart], float]) -> Edit:
    return each(FittingPart, lambda p: p._replace(K=p.K * factor(p), diameters=p.diameters * factor(p)))


def _named(name: str, factor: Callable[[int], float]) -> Edit:
    return _counted(lambda part: factor(part.element.count) if part.element.name == name else 1)


def _minor_losses(state: State) -> Iterator[Mistake]:
    yield Mistake(NO_MINOR, _counted(lambda _: 0))
    yield Mistake(NO_MINOR, _counted(lambda part: "exit" in part.element.name.lower()))
    yield Mistake("counting the exit loss twice (as a K, and as a velocity head)", _named("exit", lambda _: 2))
    names = dict.fromkeys(e.name for e in state.problem.everything() if hasattr(e, "coefficient") and e.name)
    for name in list(names)[:20]:
        yield Mistake(
            "dropping the exit loss" if name == "exit" else f"leaving out the {name}", _named(name, lambda _: 0)
        )
        yield Mistake(f"counting the {name} once, though there are several", _named(name, lambda n: 1 / (n or 1)))


def _alpha(place: object, change: float) -> Edit:
    return each(PlacePart, lambda part: part._replace(alpha=part.alpha * change) if part.element is place else part)


def _velocity_heads(state: LineState) -> Iterator[Mistake]:
    end = state.problem.ends[1]
    if not isinstance(end, Reservoir):
        dropped, bare = _alpha(end, 0), _counted(lambda _: 0)
        yield Mistake("dropping the outlet's velocity head", dropped)
        yield Mistake("counting the outlet's velocity head twice (as an exit loss too)", _alpha(end, 2))
        yield Mistake(f"{NO_MINOR} and the outlet's velocity head", lambda part: dropped(bare(part)))
    for point in state.problem.elements[:-1]:
        if isinstance(point, Point):
            yield Mistake(f"dropping the velocity head at {point.name}", _alpha(point, 0))


def _wider(factor: float) -> Edit:
    def edit(part: Part) -> Part:
        if isinstance(part, PipePart):
            return part._replace(bore=part.bore * factor, area=part.area * factor**2)
        return part._replace(area=part.area * factor**2)

    return edit


def _typed_in(given: Given, unit: float) -> bool:
    return given.reading is not None and abs(size(given.reading.unit) / unit - 1) < 1e-9


def _sizes(state: State) -> Iterator[Mistake]:
    yield from (Mistake(RADIUS, _wider(factor)) for factor in (0.5, 2))
    yield Mistake(f"{RADIUS} in L/D", each(PipePart, lambda pipe: pipe._replace(length=2 * pipe.length)))
    yield Mistake(f"{RADIUS} in the area", lambda part: part._replace(area=4 * part.area))
    pipes = [pipe.part.element for pipe in state.pipes]
    for small, (large, text) in SMALL_UNITS.items():
        if any(_typed_in(pipe.section.sizes[0], small) for pipe in pipes):
            yield Mistake(text, _wider(large / small))
        if any(_typed_in(pipe.wall, small) for pipe in pipes):
            yield Mistake(text, _rougher(large / small))


def _rougher(factor: float) -> Edit:
    return each(PipePart, lambda pipe: pipe._replace(wall=pipe.wall * factor) if pipe.law.on_chart else pipe)


def _pressure(factor: float, shift: float) -> Edit:
    def edit(place: PlacePart) -> PlacePart:
        given = place.element.pressure
        typed = given and given.reading and not given.unknown
        return place._replace(pressure=(place.pressure or 0) * factor + shift) if typed else place

    return each(PlacePart, edit)


def _heads(state: State) -> Iterator[Mistake]:
    medium, us = state.medium, state.problem.units.us
    g = 9.81 * 0.3048 if us else 32.2
    for gamma in (medium.gamma, medium.density * g):  # with γ from a table, or worked out as ρg
        yield Mistake("using the g of the other system of units", medium=medium._replace(g=g, gamma=gamma))
    yield from (Mistake(GAUGE, _pressure(1, sign * medium.atmosphere)) for sign in (1, -1))
    yield Mistake(PSF if us else KILO, _pressure(1 / 144 if us else 0.001, 0))
    yield Mistake(f"{SIGN} on a pressure", _pressure(-1, 0))
    flipped = each(PlacePart, lambda p: p if p.element.elevation.unknown else p._replace(elevation=-p.elevation))
    yield Mistake(f"{SIGN} on an elevation", flipped)
    negative, gains = f_times(-1), _counted(lambda _: -1)
    yield Mistake(f"{SIGN} on the losses", lambda part: negative(gains(part)))
    if state.machines:
        inverted = each(MachinePart, lambda machine: machine._replace(efficiency=1 / machine.efficiency))
        yield Mistake("applying the efficiency the wrong way round", inverted)
        yield Mistake("leaving out the efficiency", each(MachinePart, lambda machine: machine._replace(efficiency=1.0)))


def mistakes(state: State) -> Iterator[Mistake]:
    """One that does not apply leaves the problem as it is."""
    for family in (_friction, _minor_losses, _sizes, _heads):
        yield from family(state)
    if isinstance(state, LineState):
        yield from _velocity_heads(state)
