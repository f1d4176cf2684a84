"""Mark an answer, and name the mistake that gives it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import InputError
from ..inputs.parse import Reading, Typed, read_any, refusal, words
from ..inputs.registry import size
from ..inputs.system import kind_of_role
from ..model.problem import Problem
from ..results.entry import Posed, as_state
from ..results.solution import pipe_index
from ..solve.doubts import State
from ..solve.line_state import LineState
from ..solve.network_state import NetworkState
from ..solve.states import MachineState
from ..text import as_html, listing, suggestion
from .mistakes import GAUGE, KILO, PSF, RADIUS, SIGN, SMALL_UNITS, Mistake, f_times, mistakes

TOLERANCE = 0.025  # 2% for an f read off the chart, and 0.5% for rounding to three figures
_LARGEST_DIAGNOSED = 200  # pipes


@dataclass(frozen=True, repr=False)
class Verdict:
    """`correct`, and a `hint` that never gives the answer away."""

    correct: bool
    hint: str
    _answered: bool = True

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return f"{'✔' if self.correct else '✘' if self._answered else '…'} {self.hint}"

    def _repr_html_(self) -> str:
        colour = "#2e9e44" if self.correct else "#d9480f" if self._answered else "#888"
        return f'<div style="border-left:5px solid {colour};padding:4px 10px">{as_html(repr(self))}</div>'


class Target(NamedTuple):
    """Something that an answer might be, and how to read it from any solution of the problem."""

    name: str
    role: str
    of: Callable[[State], float | None]


def _line(solution: State) -> LineState:
    assert isinstance(solution, LineState)
    return solution


def _network(solution: State) -> NetworkState:
    assert isinstance(solution, NetworkState)
    return solution


def _of_pipe(index: int) -> list[Target]:
    return [
        Target("the flow", "flow", lambda s: s.pipes[index].flow),
        Target("the velocity", "velocity", lambda s: s.pipes[index].velocity),
        Target("the friction loss", "head", lambda s: s.pipes[index].loss),
        Target("the friction factor", "number", lambda s: s.pipes[index].f),
        Target("the Reynolds number", "number", lambda s: s.pipes[index].reynolds),
    ]


def _of_machine(index: int) -> list[Target]:
    def state(solution: State) -> MachineState:
        return solution.machines[index]

    return [
        Target("the head", "head", lambda s: state(s).head),
        Target("the shaft power", "power", lambda s: state(s).power),
        Target("the flow", "flow", lambda s: state(s).flow),
    ]


def _of_point(index: int) -> list[Target]:
    return [
        Target("the pressure", "pressure", lambda s: _line(s).places[index].pressure),
        Target("the velocity", "velocity", lambda s: _line(s).places[index].velocity),
        Target("the hydraulic grade line", "head", lambda s: _line(s).places[index].hgl),
        Target("the energy grade line", "head", lambda s: _line(s).places[index].egl),
        Target("the NPSH available", "head", lambda s: _line(s).places[index].npsh),
    ]


def _of_node(index: int, name: str, solution: NetworkState) -> list[Target]:
    supply = [Target("the flow out of it", "flow", lambda s: _network(s).supplies[name])]
    return [
        Target("the head", "head", lambda s: float(_network(s).heads[index])),
        Target("the pressure", "pressure", lambda s: float(_network(s).pressures[index])),
        *(supply if name in solution.supplies else []),
    ]


def _of_unknown(solution: LineState) -> list[Target]:
    slot = solution.problem.unknown
    if slot is None:
        found = [Target("the flow", "flow", lambda s: _line(s).flow), *_of_pipe(0)[1:2] * bool(solution.pipes)]
        if solution.problem.ends[1].section:
            found.append(_of_point(-1)[1]._replace(name="the jet's velocity"))
    else:
        found = [Target(slot.unknown, slot.role, lambda s: _line(s).answer)]
    for index, state in enumerate(solution.machines):
        if state.part.element.unknowns:  # whichever of its head and power is the unknown, the other follows
            found += [target for target in _of_machine(index)[:2] if target.role != found[0].role]
    return found


def _targets(solution: State, at: str | int | None) -> list[Target]:
    if at is None:
        if isinstance(solution, NetworkState):
            raise InputError(
                f"check: a network has many answers. Say which, as in at={solution.problem.link_names[0]!r}."
            )
        return _of_unknown(solution)
    named: list[tuple[str, Callable[[int], list[Target]], int]] = []
    if isinstance(solution, NetworkState):
        named += [(name, _of_pipe, index) for name, index in solution.pipe_numbers.items()]
        named += [
            (name, lambda i: _of_node(i, str(at), solution), index) for name, index in solution.node_numbers.items()
        ]
    else:
        named += [(state.name, _of_point, index) for index, state in enumerate(solution.places)]
        named += [(state.name, _of_pipe, index) for index, state in enumerate(solution.pipes)]
        named.append(("head loss", lambda _: [Target("the total head loss", "head", lambda s: _line(s).loss)], 0))
    named += [(state.name, _of_machine, index) for index, state in enumerate(solution.machines)]
    if found := [target for name, make, index in named if name == at for target in make(index)]:
        return found
    if isinstance(at, int):
        return _of_pipe(pipe_index(solution, at))
    names = [name for name, _, _ in named]
    raise InputError(
        f"check: nothing is named {at!r}.{suggestion(str(at), names)} Use {listing(map(repr, names), 'or')}."
    )


def _rounding(reading: Reading) -> float:
    """The most that writing an answer of this size to three figures can have changed it."""
    number = abs(reading.magnitude)
    return 0.51 * 10.0 ** (math.floor(math.log10(number)) - 2) * abs(reading.si) / number if number else 0.0


def _allowance(solution: State, role: str, value: float, reading: Reading) -> float:
    """How far off a right answer may be.

    A share of a height above a distant datum, or of an absolute pressure, could be more than every loss together. So a
    head or a pressure must also be within a tenth of the range of heads in the problem.
    """
    if role not in ("head", "pressure"):
        return TOLERANCE * abs(value)
    if isinstance(solution, NetworkState):
        heads = solution.heads.tolist()
    else:
        heads = [head for state in solution.places for head in (state.part.elevation, state.hgl, state.egl)]
    spread = max(
        [max(heads) - min(heads), *(s.head for s in solution.machines), *(abs(s.loss) for s in solution.pipes)]
    )
    spread *= solution.medium.gamma if role == "pressure" else 1
    return float(min(TOLERANCE * abs(value), max(0.1 * spread, _rounding(reading))) + 1e-9 * spread)


def _slips(reading: Reading, target: Target, exact: float, problem: Problem) -> Iterator[tuple[str, float]]:
    """Mistakes made in writing down a right result."""
    yield SIGN, -exact
    if target.role == "pressure":
        yield GAUGE, exact + problem.medium.atmosphere * (-1 if reading.datum == "a" else 1)
        if reading.datum != "a":
            yield GAUGE, exact - problem.medium.atmosphere
        for text, factor in ((PSF, 144), (KILO, 1000)):
            if (text is PSF) == problem.units.us or (text is PSF and "pound" in reading.unit):
                yield from ((text, exact * factor), (text, exact / factor))
    if target.role == "diameter":
        yield from ((RADIUS, exact / 2), (RADIUS, exact * 2))
    if kind_of_role(target.role) == "length" and reading.unit:
        for metres, (large, text) in SMALL_UNITS.items():
            if min(abs(size(reading.unit) / unit - 1) for unit in (metres, large)) < 1e-9:
                yield from ((text, exact * metres / large), (text, exact * large / metres))


def _advice(solution: State, target: Target) -> str:
    if target.role == "pressure":
        return "the elevations and their signs, then the velocity heads and the losses on the way"
    if isinstance(solution, NetworkState):
        return "continuity at each junction, then the direction of each flow"
    if target.role == "power":
        return "the head across the machine, then the units of γQh"
    return "the units of every length, then Re and ε/D, then that each term of the energy equation is there once"


def check(problem: Posed, answer: "Typed | None", at: str | int | None = None) -> Verdict:
    """Mark your `answer` for the unknown, in any unit, allowing about 2% for an f read off the chart.

    With `at`, mark an answer for a named point, pipe, pump or node (or `at="head loss"`); its unit tells what is meant.
    If it is wrong, the problem is solved again under each common mistake, and those that give your number are named.
    """
    solution = as_state(problem, "check")
    posed, targets = solution.problem, _targets(solution, at)
    if answer is None or str(answer).strip() in ("", "?", "...", str(...)):
        return Verdict(
            False, "Not answered yet. Type your answer in quotes, with its unit, and run the cell again.", False
        )

    kinds = list(dict.fromkeys(kind_of_role(target.role) for target in targets))
    hint_kind = "pressure" if "pressure" in kinds else kinds[0]
    reading = read_any(answer, hint_kind, "check: answer")
    if reading.kind == "mass_flow":
        reading = reading._replace(si=reading.si / posed.medium.density, kind="flow")
    given, kind = reading.si, reading.kind
    if kind == "number" and given == 0 and kind not in kinds:
        kind = kinds[0]
    if kind not in kinds:
        cause = "has no unit" if kind == "number" else f"is {words(kind)}"
        raise refusal(
            answer, kinds[0], "check: answer", f"{cause}, but {listing(map(words, kinds), 'or')} is wanted here."
        )
    targets = [t for t in targets if kind_of_role(t.role) == kind and t.of(solution) is not None]
    if kind == "number" and len(targets) > 1:  # f or Re: the size tells which
        targets = [min(targets, key=lambda t: max(r := abs(given) / (t.of(solution) or 1e-300), 1 / (r or 1e-300)))]
    if not targets:
        raise InputError(f"check: there is no such value at {at!r} in this problem. Check a flow or a head instead.")
    datum = posed.medium.atmosphere if reading.datum == "a" else 0.0

    def values(solved: State, among: list[Target]) -> Iterator[tuple[Target, float]]:
        for one in (solved, *solved.others):
            yield from ((t, value + datum) for t in among if (value := t.of(one)) is not None)

    for target, value in values(solution, targets):
        if abs(given - value) <= _allowance(solution, target.role, value, reading):
            return Verdict(True, f"Correct: that is {target.name}." if len(targets) > 1 else "Correct.")
    target, exact = next(values(solution, targets))
    return Verdict(
        False, _diagnosis(solution, reading, given, target, exact, lambda s: (v for _, v in values(s, [target])))
    )


def _diagnosis(
    solution: State,
    reading: Reading,
    given: float,
    target: Target,
    exact: float,
    values: Callable[[State], Iterator[float]],
) -> str:
    problem = solution.problem

    def gives(mistake: Mistake) -> Iterator[float]:
        for one in (solution, *solution.others):
            if mistaken := mistake.made_in(one):
                yield from values(mistaken)

    found = list(_slips(reading, target, exact, problem))
    small = len(solution.pipes) <= _LARGEST_DIAGNOSED
    if small:
        found += [(mistake.text, value) for mistake in mistakes(solution) for value in gives(mistake)]
    # Near the right answer, the full allowance would let every small mistake fit.
    allowance = min(TOLERANCE * abs(given), max(_rounding(reading), 0.35 * abs(given - exact)))
    fits = [(text, value) for text, value in found if abs(given - value) <= allowance]
    names = list(dict.fromkeys(text for text, _ in sorted(fits, key=lambda fit: abs(fit[1] - given))))
    if len(names) == 1:
        return f"Not right yet. Your number is what comes from {names[0]}."
    if names:
        return f"Not right yet. Any one of these gives your number: {'; or '.join(names)}."
    verdict = (
        f"Your answer for {target.name} is too {'high' if given > exact else 'low'}, "
        "and no single common mistake gives it."
    )
    band = [value for factor in (0.9, 1.1) for value in gives(Mistake("", f_times(factor)))] if small else []
    if band and min(band) <= given <= max(band):
        return f"{verdict} A slightly different f would, so first check Re, ε/D and your reading of the chart."
    return f"{verdict} First check {_advice(solution, target)}."
