"""A solved pipeline."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from ..errors import InputError, NoSolution
from ..inputs.parse import Typed, read
from ..inputs.registry import Quantity
from ..inputs.tables import EXPANSION
from ..model.losses import Conduit, Fitting
from ..model.machines import Machine, Pump
from ..model.pipeline import Pipeline
from ..model.places import Jet, Place, Point
from ..model.problem import Titles
from ..model.run import walk
from ..text import Table, listing
from .balance import TRICKLE, Balance, State
from .passes import History, Pass, iterate, pipe_states, with_units
from .results import MachineState, Passes, PipeState, PointResult, Solution, pick, table_of
from .unknown import Root, all_roots


class PlaceState(NamedTuple):
    name: str
    place: Place
    pressure: float
    hgl: float
    egl: float
    npsh: float | None
    velocity: float


class PipelineSolution(Solution):
    """The answer to a Pipeline. `s["D"]` is the value of the Unknown of that name."""

    problem: Pipeline
    others: tuple["PipelineSolution", ...]  # further solutions, where the equation has several
    _root: Root
    _first_guess: float

    def __init__(self, root: Root, first_guess: float, others: Sequence["PipelineSolution"] = ()) -> None:
        self.__dict__.update(problem=root.balance.problem, others=tuple(others), _root=root, _first_guess=first_guess)

    @cached_property
    def _states(self) -> Sequence[State]:
        balance, flow = self._root
        return list(balance.states(balance.steps, flow))

    @cached_property
    def _pipes(self) -> Sequence[PipeState]:
        return pipe_states(self._root)

    @cached_property
    def _machines(self) -> Sequence[MachineState]:
        titles = Titles(walk(self.problem.elements))
        return [
            MachineState.at(titles(machine), machine, state.flow, self.problem.gamma)
            for state in self._states
            if isinstance(machine := state.step.element, Machine)
        ]

    @cached_property
    def _places(self) -> Sequence[PlaceState]:
        (balance, flow), problem = self._root, self.problem
        egl, found = balance.head(balance.steps[0], flow), list[PlaceState]()
        for step, branch, _, velocity, drop in self._states:
            egl -= 0.0 if branch else drop
            if not isinstance(place := step.element, Place):
                continue
            hgl = egl - balance.velocity_head(step, flow)
            pressure = (hgl - place.elevation) * balance.gamma
            if isinstance(place, Jet) or place.pressure is not None:
                pressure = place.gauge(problem.atmosphere)  # as stated, without the root finder's rounding
                hgl = place.elevation + pressure / balance.gamma
                egl = hgl + balance.velocity_head(step, flow)
            vapor = problem.fluid.vapor_pressure
            npsh = None if vapor is None else egl - place.elevation + (problem.atmosphere - vapor) / balance.gamma
            default = "outlet" if isinstance(place, Jet) else "downstream surface" if found else "upstream surface"
            found.append(PlaceState(place.name or default, place, pressure, hgl, egl, npsh, velocity))
        return found

    @cached_property
    def _history(self) -> History:
        return iterate(self._root, self._first_guess)

    @cached_property
    def _loss(self) -> float:
        """Branches count by their share of the flow."""
        losing = (s for s in self._states if isinstance(s.step.element, Conduit | Fitting))
        return sum(state.drop * state.flow for state in losing) / self._root.flow

    def _extreme(self, sign: int) -> PlaceState:
        return max(self._places, key=lambda state: (sign * state.pressure, isinstance(state.place, Point)))

    @property
    def flow(self) -> Quantity:
        return self.problem.units.quantity(self._root.flow, "flow")

    @property
    def head_loss(self) -> Quantity:
        """Friction and minor losses together, from one end to the other."""
        return self.problem.units.quantity(self._loss, "head")

    @cached_property
    def iterations(self) -> Passes[Pass]:
        """The guess-f passes; none if the problem needs no iteration."""
        return with_units(self.problem, self._history)

    @property
    def min_pressure(self) -> PointResult:
        """The place of least pressure, among those whose elevation the problem states."""
        return self._point(self._extreme(-1))

    @property
    def max_pressure(self) -> PointResult:
        """The place of greatest pressure, among those whose elevation the problem states."""
        return self._point(self._extreme(1))

    def point(self, name: str | int) -> PointResult:
        """A Point by its name. The two ends are point(0) and point(-1)."""
        return self._point(self._places[pick(name, [state.name for state in self._places], "point")])

    def _point(self, state: PlaceState) -> PointResult:
        quantity = self.problem.units.quantity
        return PointResult(
            state.name,
            quantity(state.place.elevation, "head"),
            quantity(state.pressure, "pressure"),
            quantity(state.pressure + self.problem.atmosphere, "pressure"),
            quantity(state.hgl, "head"),
            quantity(state.egl, "head"),
            None if state.npsh is None else quantity(state.npsh, "head"),
        )

    @property
    def _answer(self) -> tuple[str, float, str]:
        """The name, value and role of what was to be found."""
        if slot := self.problem.unknown:
            return slot.name, self._root.balance.value or 0.0, slot.role
        name, role = self.problem.flow_name or ("Q", "flow")
        return name, self._root.flow if role == "flow" else self._pipes[0].velocity, role

    def __getitem__(self, name: str) -> Quantity:
        known, value, role = self._answer
        if getattr(name, "name", name) != known:
            raise InputError(f"This problem has no unknown {name!r}. What it finds is s[{known!r}].")
        return self.problem.units.quantity(value, role)

    def _warnings(self) -> list[str]:
        show, gamma = self.problem.units.show, self.problem.gamma
        found = []
        for name, place, pressure, _, _, npsh, _ in self._places:
            found += self._pressure_warning(name, pressure)
            if place.npsh is not None and npsh is not None and npsh < place.npsh - 1e-6:
                found.append(
                    f"Cavitation at {name}: the NPSH available, {show(npsh, 'head', 3)}, is less than the "
                    f"{show(place.npsh, 'head', 3)} required."
                )
        found += super()._warnings()
        if gamma / self.problem.g < 20:
            pressures = [state.pressure + self.problem.atmosphere for state in self._places]
            if max(pressures) > 1.1 * min(pressures) or max(state.velocity for state in self._states) > 100:
                found.append(
                    "A gas this fast, or with a pressure change over 10%, is compressible: the answer is rough."
                )
        pipes = [(index, s.step) for index, s in enumerate(self._states) if s.step.number >= 0]
        for index, state in enumerate(self._states):
            if isinstance(fitting := state.step.element, Fitting) and fitting.sudden:
                before = next(step.area for at, step in reversed(pipes) if at < index)
                after = next(step.area for at, step in pipes if at > index)
                if abs(after / before - 1) > 1e-6 and (after > before) != (fitting.sudden == EXPANSION):
                    found.append(f"At this size the {fitting.name} works the other way, and its K was taken so.")
        if self.others:
            answers = listing(show(*other._answer[1:]) for other in self.others)
            found.append(
                f"The equation is also satisfied by {self._answer[0]} = {answers}. The lowest is given first, "
                "and the solution's .others holds the rest."
            )
        return found

    def _headline(self) -> str:
        name, value, role = self._answer
        return f"{name} = {self.problem.units.show(value, role)}"

    def _place_table(self) -> Table:
        units = self.problem.units
        places = self._places if any(isinstance(state.place, Point) for state in self._places) else []
        pumped = any(isinstance(s.machine, Pump) for s in self._machines) or any(s.place.npsh for s in places)
        head = units.label("head")
        return table_of(
            {
                "place": [s.name for s in places],
                f"z ({head})": [units.number(s.place.elevation, "head") for s in places],
                f"p ({units.label('pressure')}, gauge)": [units.number(s.pressure, "pressure") for s in places],
                f"HGL ({head})": [units.number(s.hgl, "head") for s in places],
                f"EGL ({head})": [units.number(s.egl, "head") for s in places],
                f"NPSH available ({head})": [
                    units.number(s.npsh, "head") if pumped and s.npsh is not None and isinstance(s.place, Point) else ""
                    for s in places
                ],
            }
        )

    def _tables(self) -> Sequence[Table]:
        title = f"{self._headline()}, with a total head loss of {self.problem.units.show(self._loss, 'head')}"
        parts = self._machine_table(), self._place_table(), Table((), (), notes=self._warning_notes())
        return [self._pipe_table(self._pipes, title), *(table for table in parts if table.rows or table.notes)]


def solve_pipeline(problem: Pipeline, first_guess: float) -> PipelineSolution:
    first, *rest = all_roots(problem)
    solution = PipelineSolution(first, first_guess, [PipelineSolution(root, first_guess) for root in rest])
    for state in solution._states:
        if state.flow <= TRICKLE:
            raise NoSolution(
                f"Branch {state.branch} would run backwards: a pump beside it drives more head than it can oppose. "
                "Close that branch, or describe the problem as a Network, where flow may reverse."
            )
    return solution


def head_needed(balance: Balance, flow: float) -> float:
    """The head that machines on the main line must add, in all, to drive this flow."""
    flow = max(flow, TRICKLE)
    passive = [s for s in balance.steps if not isinstance(s.element, Machine) and not is_pump_station(s.element)]
    return balance.head(balance.steps[-1], flow) - balance.head(balance.steps[0], flow) + balance.total(passive, flow)


def is_pump_station(element: object) -> bool:
    """Whether this is a Parallel with pumps in it."""
    return any(isinstance(e, Pump) for branch in getattr(element, "branches", ()) for e in branch)


def system_head(problem: Pipeline, flow: Typed) -> Quantity:
    """The head that a pump must give this line to drive `flow`: one point of the system curve, with f found there."""
    if not isinstance(problem, Pipeline):
        raise InputError("system_head: the first argument must be a Pipeline.")
    reading = read(flow, "flow", "system_head: flow")
    if reading.si < 0:
        raise InputError(f"system_head: flow = {reading} is negative. Give a flow of zero or more.")
    needs_answer = any(not isinstance(element, Machine) for element, _, _ in problem.places_of_unknown())
    balance = all_roots(problem)[0].balance if needs_answer else Balance(problem)
    return problem.units.quantity(head_needed(balance, problem.by_volume(reading)), "head")
