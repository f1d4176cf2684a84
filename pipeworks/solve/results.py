"""The parts of a solution, with their units attached."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Generic, NamedTuple, Self, TypeVar

from ..errors import InputError
from ..friction import LAMINAR_LIMIT, TURBULENT_LIMIT
from ..inputs.registry import Quantity, symbol
from ..model.losses import Conduit
from ..model.machines import Machine, Pump, Turbine
from ..model.problem import Problem
from ..text import Table, Tabular, figures, listing, suggestion

T = TypeVar("T", bound=Tabular)


class PipeState(NamedTuple):
    """A pipe at a solution, in SI."""

    title: str
    pipe: Conduit
    flow: float
    reynolds: float | None  # None if the fluid has no viscosity
    f: float | None  # None if nothing flows and f is not fixed
    loss: float

    @property
    def velocity(self) -> float:
        return self.flow / self.pipe.area

    @property
    def relative_roughness(self) -> float | None:
        return None if self.pipe.roughness is None else self.pipe.roughness / self.pipe.bore


class MachineState(NamedTuple):
    title: str
    machine: Machine
    flow: float
    head: float
    power: float

    @classmethod
    def at(cls, title: str, machine: Machine, flow: float, gamma: float) -> "MachineState":
        return cls(title, machine, flow, machine.head_at(flow, gamma), machine.shaft_power(flow, gamma))


def regime(reynolds: float) -> str:
    return "laminar" if reynolds <= LAMINAR_LIMIT else "transitional" if reynolds < TURBULENT_LIMIT else "turbulent"


def plain(value: float | None, count: int = 4) -> str:
    return "" if value is None else figures(value, count)


@dataclass(frozen=True, repr=False)
class Record(Tabular):
    """Shows its fields as a table of one row."""

    def _tables(self) -> Sequence[Table]:
        def cell(value: object) -> str:
            if hasattr(value, "magnitude") and hasattr(value, "units"):
                return f"{figures(value.magnitude)} {symbol(f'{value.units:D}')}"
            return figures(value) if isinstance(value, float) else str(value)

        values = {field.name: getattr(self, field.name) for field in fields(self)}
        shown = {name: value for name, value in values.items() if value is not None and not isinstance(value, tuple)}
        return [Table(list(shown), [[cell(value) for value in shown.values()]])]


@dataclass(frozen=True, repr=False)
class PipeResult(Record):
    name: str
    flow: Quantity
    velocity: Quantity
    reynolds: float | None
    relative_roughness: float | None
    f: float | None
    head_loss: Quantity  # by friction alone


@dataclass(frozen=True, repr=False)
class PointResult(Record):
    name: str
    elevation: Quantity
    pressure: Quantity
    absolute_pressure: Quantity
    hgl: Quantity
    egl: Quantity
    npsh: "Quantity | None"  # available; None if the fluid has no vapour pressure


@dataclass(frozen=True, repr=False)
class MachineResult(Record):
    name: str
    flow: Quantity
    head: Quantity
    power: Quantity  # at the shaft


@dataclass(frozen=True, repr=False)
class NodeResult(Record):
    name: str
    head: Quantity
    pressure: Quantity


class Passes(Tabular, tuple[T, ...], Generic[T]):
    """The passes of a hand method. `converged` is False if it stalled or oscillated."""

    converged: bool
    _shown: Sequence[Table]

    @classmethod
    def of(cls, passes: Sequence[T], converged: bool, shown: Sequence[Table]) -> Self:
        result = cls(passes)
        result.converged, result._shown = converged, shown
        return result

    def _tables(self) -> Sequence[Table]:
        return self._shown


def pick(key: object, names: Sequence[str], kind: str) -> int:
    """The position of the `kind` that a name or an index from 0 picks."""
    if not names:
        raise InputError(f"There is no {kind} in this problem.")
    if isinstance(key, str) and key and key in names:
        return names.index(key)
    if hasattr(key, "__index__") and -len(names) <= (index := int(key.__index__())) < len(names):
        return index % len(names)
    known = [name for name in names if name]
    choices = [*map(repr, known), f"an index from 0 to {len(names) - 1}"]
    raise InputError(f"There is no {kind} {key!r}.{suggestion(str(key), known)} Use {listing(choices, 'or')}.")


class Solution(Tabular):
    """What solutions of pipelines and of networks share."""

    problem: Problem

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A solution cannot be changed. Change the problem, and solve it again.")

    @cached_property
    def _pipes(self) -> Sequence[PipeState]:
        raise NotImplementedError

    @cached_property
    def _machines(self) -> Sequence[MachineState]:
        raise NotImplementedError

    def _pipe_index(self, key: str | int) -> int:
        return pick(key, [state.pipe.name for state in self._pipes], "pipe")

    def pipe(self, key: str | int = 0) -> PipeResult:
        """A pipe or duct, by its name or its index from 0."""
        state, quantity = self._pipes[self._pipe_index(key)], self.problem.units.quantity
        return PipeResult(
            state.pipe.name or state.title,
            quantity(state.flow, "flow"),
            quantity(state.velocity, "velocity"),
            state.reynolds,
            state.relative_roughness,
            state.f,
            quantity(state.loss, "head"),
        )

    def pump(self, key: str | int = 0) -> MachineResult:
        """A pump, by its name or its index from 0."""
        return self._machine(key, Pump)

    def turbine(self, key: str | int = 0) -> MachineResult:
        """A turbine, by its name or its index from 0."""
        return self._machine(key, Turbine)

    def _machine(self, key: str | int, kind: type[Machine]) -> MachineResult:
        states = [state for state in self._machines if isinstance(state.machine, kind)]
        state = states[pick(key, [state.machine.name for state in states], kind.__name__.lower())]
        quantity = self.problem.units.quantity
        name = state.machine.name or state.title
        return MachineResult(
            name, quantity(state.flow, "flow"), quantity(state.head, "head"), quantity(state.power, "power")
        )

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Sentences on whatever makes the answer doubtful."""
        return tuple(self._warnings())

    def _warnings(self) -> list[str]:
        found: dict[str, list[str]] = {}
        for state in self._pipes:
            re, rough = state.reynolds or 0.0, state.relative_roughness
            text = ""
            if rough is not None and regime(re) == "transitional":
                text = "The flow is transitional in {}: from Re 2300 to 4000, f is interpolated and uncertain."
            elif rough is not None and (re > 1e8 or (rough > 0.05 and re > LAMINAR_LIMIT)):
                text = "The point is off the Moody chart (Re up to 10⁸, ε/D up to 0.05) for {}, so f is extrapolated."
            elif state.pipe.hazen_williams and 0 < re < TURBULENT_LIMIT:
                text = "Hazen-Williams holds only for turbulent water, but Re is below 4000 in {}."
            if text:
                found.setdefault(text, []).append(f"{state.title} (Re = {figures(re, 3)})")
        sentences = [text.format(listing(places)) for text, places in found.items()]
        show = self.problem.units.show
        for title, machine, flow, _, _ in self._machines:
            if machine.curve and not machine.curve._flows[0] <= flow <= machine.curve._flows[-1] * (1 + 1e-9):
                first, last = (show(machine.curve._flows[index], "flow", trim=True) for index in (0, -1))
                sentences.append(
                    f"The {title} runs at {show(flow, 'flow')}, off the pump curve ({first} to {last}), "
                    "so its head is extrapolated."
                )
        return sentences

    def _pressure_warning(self, where: str, gauge: float) -> list[str]:
        """A warning of cavitation, if this pressure calls for one."""
        problem = self.problem
        absolute, vapor = gauge + problem.atmosphere, problem.fluid.vapor_pressure
        if absolute >= (vapor or 0.0) - 1e-9 * problem.atmosphere:
            return []
        floor = f"the vapour pressure of {problem.units.show(vapor or 0.0, 'pressure', 3)}"
        level = (
            f"{problem.units.show(absolute, 'pressure', 3)} abs, below {floor}"
            if absolute > 0
            else "below a perfect vacuum, which cannot be"
        )
        return [f"Cavitation at {where}: the pressure would be {level}. The real flow will be less."]

    def _headline(self) -> str:
        """The answer in one line."""
        raise NotImplementedError

    def _warning_notes(self) -> list[str]:
        return [f"Warning: {warning}" for warning in self.warnings]

    def _pipe_table(self, pipes: Sequence[PipeState], title: str = "") -> Table:
        units = self.problem.units
        columns = {
            "pipe": [s.title for s in pipes],
            f"Q ({units.label('flow')})": [units.number(s.flow, "flow") for s in pipes],
            f"V ({units.label('velocity')})": [units.number(s.velocity, "velocity") for s in pipes],
            "Re": [plain(s.reynolds) for s in pipes],
            "ε/D": [plain(s.relative_roughness, 3) for s in pipes],
            "f": [plain(s.f) for s in pipes],
            f"friction loss ({units.label('head')})": [units.number(s.loss, "head") for s in pipes],
        }
        return table_of(columns, title)

    def _machine_table(self) -> Table:
        show = self.problem.units.show
        rows = [(s.title, show(s.flow, "flow"), show(s.head, "head"), show(s.power, "power")) for s in self._machines]
        return Table(("machine", "flow", "head", "shaft power"), rows)


def table_of(columns: dict[str, list[str]], title: str = "", notes: Sequence[str] = ()) -> Table:
    """A table from its columns, less those that are empty."""
    kept = {name: cells for name, cells in columns.items() if any(cells)}
    return Table(list(kept), list(zip(*kept.values(), strict=True)), title, notes)
