"""The hand method for a pipeline: guess f, solve the energy equation, find Re, read a new f."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import InputError, NoSolution
from ..inputs.parse import read
from ..inputs.registry import Quantity
from ..model.losses import Conduit
from ..model.machines import Machine
from ..model.pipeline import Pipeline
from ..model.problem import Titles
from ..model.run import Parallel, shape_of, walk
from ..text import Table, figures, listing
from .balance import Laws
from .results import Passes, PipeState, Record, plain, table_of
from .unknown import Root, root_with

SETTLED = 5e-5  # f has stopped changing in its fourth figure
MOST_PASSES = 60


class Trial(NamedTuple):
    """One pass, in SI. Each pipe's state holds the f that was guessed."""

    value: float | None
    flow: float
    pipes: Sequence[PipeState]
    f_new: Sequence[float]


class History(NamedTuple):
    trials: Sequence[Trial]
    groups: Sequence[Sequence[int]]  # pipes whose f is guessed, with those that must share one f together
    trouble: str  # why the passes did not settle, if they did not


@dataclass(frozen=True, repr=False)
class PipePass(Record):
    name: str
    f_guess: float
    diameter: Quantity
    flow: Quantity
    velocity: Quantity
    reynolds: float | None
    f_new: float


@dataclass(frozen=True, repr=False)
class Pass(Record):
    """One pass. f, velocity and Re are the first pipe's; `pipes` has them all, and `value` is the Unknown's."""

    f_guess: float
    value: "Quantity | None"
    flow: Quantity
    velocity: Quantity
    reynolds: float | None
    f_new: float
    pipes: tuple[PipePass, ...]


def read_f(value: object, where: str) -> float:
    f = read(value, "number", where).si
    if not 1e-4 <= f <= 1e6:
        raise InputError(f"{where} = {value} is not a friction factor. Try a value such as 0.02.")
    return f


def pipe_states(root: Root) -> list[PipeState]:
    balance = root.balance
    titles = Titles(walk(balance.problem.elements))
    found = []
    for step, _, flow, velocity, drop in balance.states(balance.steps, root.flow):
        if isinstance(pipe := step.element, Conduit):
            reynolds = velocity * pipe.bore / balance.nu if balance.nu else None
            found.append(PipeState(titles(pipe), pipe, flow, reynolds, balance.f(step, flow), drop))
    return found


def _guessed(problem: Pipeline) -> list[list[int]]:
    """The pipes whose f has to be guessed, because their Re is not known from the start."""
    rows = [
        (pipe, (position, branch) if isinstance(element, Parallel) else None)
        for position, element in enumerate(problem.elements)
        for branch, row in enumerate(element.branches if isinstance(element, Parallel) else [[element]])
        for pipe in row
        if isinstance(pipe, Conduit)
    ]
    groups: dict[object, list[int]] = {}
    for number, (pipe, branch) in enumerate(rows):
        waits = problem.flow_waits or branch is not None or any(s.role == "diameter" for s in pipe.slots.values())
        if pipe.f is None and "roughness" not in pipe.slots and waits:
            groups.setdefault((branch, shape_of(pipe), pipe.roughness, pipe.hazen_williams), []).append(number)
    return list(groups.values())


def iterate(answer: Root, first_guess: float, readings: Mapping[int, float] | None = None) -> History:
    """`readings` maps a pass's index to a chart reading, which stands for the first guessed pipe's new f."""
    problem, readings = answer.balance.problem, readings or {}
    groups = _guessed(problem)
    guesses = {number: first_guess for group in groups for number in group}
    laws = Laws(problem)
    trials: list[Trial] = []
    while groups:
        root, pipes = root_with(guesses, answer), None
        with suppress(NoSolution):
            pipes = pipe_states(root) if root else None
        if root is None or pipes is None:
            f = figures(guesses[groups[0][0]])
            return History(trials, groups, f"The hand method stalls: with f = {f} the energy equation has no solution.")
        f_new = [state.pipe.friction(state.velocity, laws.nu, laws.g) for state in pipes]
        if len(trials) in readings:
            for number in groups[0]:
                f_new[number] = readings[len(trials)]
        trials.append(Trial(root.balance.value, root.flow, pipes, f_new))
        if all(abs(f_new[number] / guess - 1) <= SETTLED for number, guess in guesses.items()):
            break
        if len(trials) == MOST_PASSES:
            a, b, c = (trial.f_new[groups[0][0]] for trial in trials[-3:])
            how = "oscillates" if (b - a) * (c - b) < 0 else "stalls"
            return History(trials, groups, f"The hand method {how}: f has not settled after {MOST_PASSES} passes.")
        guesses = {number: f_new[number] for number in guesses}
    return History(trials, groups, "")


def why_no_passes(problem: Pipeline) -> str:
    pipes = [e for e in walk(problem.elements) if isinstance(e, Conduit)]
    if not pipes:
        return "No iteration is needed: there is no pipe, so there is no f."
    if any("f" in pipe.slots or "roughness" in pipe.slots for pipe in pipes):
        return "No iteration is needed: the flow is known, so the energy equation itself gives f."
    if all(pipe.f is not None for pipe in pipes):
        return "No iteration is needed: f is given, so it does not wait for Re."
    if all(pipe.roughness is None for pipe in pipes):
        return "No iteration is needed: the flow is known, so Hazen-Williams gives the loss directly."
    return "No iteration is needed: the flow is known, so V and Re come first, and f follows from them."


def pass_table(problem: Pipeline, history: History) -> Table:
    """The passes, with the middle of a long run left out."""
    trials, groups, trouble = history
    if not groups:
        return Table((), (), notes=[why_no_passes(problem)])
    units, slot = problem.units, problem.unknown
    numbers = list(range(len(trials)))
    notes = [f"{trouble} The answer comes from a root finder, and is still right."] if trouble else []
    if len(numbers) > 10:
        notes.insert(0, f"Passes 7 to {len(numbers) - 3} are left out.")
        del numbers[6:-3]
    rows = [
        (n, trials[n], trials[n].pipes[g[0]], trials[n].f_new[g[0]], g is groups[0]) for n in numbers for g in groups
    ]
    sizing = slot is not None and slot.role == "diameter"
    by_flow = any(
        isinstance(e, Parallel) or (isinstance(e, Machine) and e.head is None and not slot) for e in problem.elements
    )
    found = {}
    if slot:
        heading = f"{slot.name} ({units.label(slot.role)})".removesuffix(" ()")
        found[heading] = [units.number(trial.value or 0, slot.role) if first else "" for _, trial, _, _, first in rows]
    columns = {
        "pass": [str(n + 1) if first else "" for n, *_, first in rows],
        "pipe": [
            listing(trials[n].pipes[i].title for i in g) if len(groups) > 1 else "" for n in numbers for g in groups
        ],
        "guess f": [plain(pipe.f) for _, _, pipe, *_ in rows],
        **found,
        f"Q ({units.label('flow')})": [units.number(p.flow, "flow") if by_flow else "" for _, _, p, *_ in rows],
        f"V ({units.label('velocity')})": [units.number(p.velocity, "velocity") for _, _, p, *_ in rows],
        "Re": [plain(pipe.reynolds) for _, _, pipe, *_ in rows],
        "ε/D": [plain(pipe.relative_roughness, 3) if sizing else "" for _, _, pipe, *_ in rows],
        "new f": [plain(f_new) for *_, f_new, _ in rows],
    }
    return table_of(columns, notes=notes)


def with_units(problem: Pipeline, history: History) -> Passes[Pass]:
    quantity, slot = problem.units.quantity, problem.unknown
    passes = []
    for trial in history.trials:
        pipes = tuple(
            PipePass(
                s.pipe.name or s.title,
                s.f or 0.0,
                quantity(s.pipe.bore, "diameter"),
                quantity(s.flow, "flow"),
                quantity(s.velocity, "velocity"),
                s.reynolds,
                f_new,
            )
            for s, f_new in zip(trial.pipes, trial.f_new, strict=True)
        )
        value = quantity(trial.value or 0.0, slot.role) if slot else None
        first = pipes[0]
        passes.append(
            Pass(first.f_guess, value, quantity(trial.flow, "flow"), first.velocity, first.reynolds, first.f_new, pipes)
        )
    return Passes.of(passes, not history.trouble, [pass_table(problem, history)])
