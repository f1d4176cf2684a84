"""The energy equation in numbers."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..errors import NoSolution
from ..model.base import Described
from ..model.losses import Conduit, Fitting, head_loss
from ..model.machines import Machine
from ..model.pipeline import Pipeline
from ..model.places import Place
from ..model.problem import Problem
from ..model.run import Parallel, area_of, seat
from .roots import root_between, root_near

TRICKLE = 1e-30  # stands for no flow where a law would divide by zero


class Step(NamedTuple):
    """An element in its place."""

    element: Described
    source: Described | None  # whose cross-section sets its velocity
    area: float  # infinite where the velocity is zero
    K: float
    number: int  # among all pipes, from 0; -1 for anything else
    branches: tuple[tuple["Step", ...], ...]


class State(NamedTuple):
    """A step with a flow through it."""

    step: Step
    branch: int  # from 1; 0 on the main line
    flow: float
    velocity: float
    drop: float  # the fall of the energy grade line: negative across a pump


def lay_out(elements: Sequence[Described], numbers: Iterator[int] | None = None) -> tuple[Step, ...]:
    numbers = numbers or itertools.count()
    steps = []
    for index, element in enumerate(elements):
        source, K = seat(elements, index)
        number = next(numbers) if isinstance(element, Conduit) else -1
        branches = tuple(lay_out(b, numbers) for b in element.branches) if isinstance(element, Parallel) else ()
        steps.append(Step(element, source, area_of(source) if source else math.inf, K, number, branches))
    return tuple(steps)


class Laws:
    """Head against flow for steps. `guesses` holds f still for the pipes that it numbers, as a hand pass does."""

    def __init__(self, problem: Problem, guesses: Mapping[int, float] | None = None) -> None:
        self.g, self.gamma, self.nu = problem.g, problem.gamma, problem.nu
        self.guesses = guesses or {}

    def f(self, step: Step, flow: float) -> float:
        assert isinstance(step.element, Conduit)
        return self.guesses.get(step.number) or step.element.friction(abs(flow) / step.area, self.nu, self.g)

    def drop(self, step: Step, flow: float) -> float:
        element = step.element
        if isinstance(element, Conduit):
            return head_loss(self.f(step, flow) * element.length / element.bore, flow / step.area, self.g)
        if isinstance(element, Fitting):
            return head_loss(step.K, flow / step.area, self.g)
        if isinstance(element, Machine):
            return -element.sign * element.head_at(flow, self.gamma)
        return self.split(step, flow)[0] if step.branches else 0.0

    def total(self, steps: Sequence[Step], flow: float) -> float:
        return sum(self.drop(step, flow) for step in steps)

    def split(self, step: Step, flow: float) -> tuple[float, list[float]]:
        """The drop across parallel branches, and the flow in each."""
        flows = [flow / len(step.branches)] * len(step.branches)
        # Sharing as Q/√h is exact at once for fixed f, and settles in a few rounds in turbulent flow.
        for _ in range(16):
            drops = [self.total(branch, q) for branch, q in zip(step.branches, flows, strict=True)]
            low, high = min(drops), max(drops)
            if high - low <= 1e-13 * abs(high):
                return high, flows
            if low <= 0:
                break
            shares = [q / math.sqrt(h) for q, h in zip(flows, drops, strict=True)]
            flows = [max(flow * share / sum(shares), TRICKLE) for share in shares]

        def flows_at(drop: float) -> list[float]:
            return [self._branch_flow(branch, drop, 2 * flow) for branch in step.branches]

        # However the flow is shared, the true drop lies between the least and the greatest of the branches'.
        margin = 1e-9 * (abs(low) + abs(high))
        try:
            drop = root_between(lambda h: sum(flows_at(h)) - flow, low - margin, high + margin)
        except ValueError:
            drop = high  # only a pump whose curve rises breaks the bracket; `states` refuses such an answer
        return drop, flows_at(drop)

    def _branch_flow(self, branch: Sequence[Step], drop: float, most: float) -> float:
        if self.total(branch, TRICKLE) >= drop:
            return TRICKLE
        if self.total(branch, most) <= drop:
            return most
        return root_between(lambda q: self.total(branch, q) - drop, TRICKLE, most)

    def states(self, steps: Sequence[Step], flow: float, branch: int = 0) -> Iterator[State]:
        """Every step in order, with those inside branches."""
        for step in steps:
            drop, flows = self.split(step, flow) if step.branches else (self.drop(step, flow), [])
            yield State(step, branch, flow, flow / step.area, drop)
            if flows and abs(sum(flows) / flow - 1) > 1e-6:
                raise NoSolution(
                    "The flow has no steady division among the parallel branches, because a pump is on the level or "
                    "rising part of its curve. Use fit='parabola', or curve.in_parallel(n) for identical pumps."
                )
            for number, (inside, share) in enumerate(zip(step.branches, flows, strict=True), 1):
                yield from self.states(inside, share, number)


class Balance(Laws):
    """A pipeline with a value in place of its unknown."""

    def __init__(
        self, problem: Pipeline, value: float | None = None, guesses: Mapping[int, float] | None = None
    ) -> None:
        super().__init__(problem, guesses)
        self.problem, self.value = problem, value
        self.steps = lay_out(problem.elements if value is None else [e.filled(value) for e in problem.elements])
        self._working = [step for step in self.steps if not isinstance(step.element, Place)]

    def velocity_head(self, step: Step, flow: float) -> float:
        alpha = step.element.alpha if isinstance(step.element, Place) else 1.0
        return head_loss(alpha, flow / step.area, self.g)

    def head(self, step: Step, flow: float) -> float:
        """The total head at an end."""
        place, problem = step.element, self.problem
        assert isinstance(place, Place)
        if place.npsh is not None:  # NPSH includes the velocity head
            return (
                place.elevation + place.npsh + ((problem.fluid.vapor_pressure or 0) - problem.atmosphere) / self.gamma
            )
        return place.elevation + place.gauge(problem.atmosphere) / self.gamma + self.velocity_head(step, flow)

    def surplus(self, flow: float) -> float:
        """The head left over at this flow: zero at a solution."""
        return self.head(self.steps[0], flow) - self.head(self.steps[-1], flow) - self.total(self._working, flow)

    def given_flow(self) -> float:
        problem = self.problem
        if problem.velocity is None:
            return problem.volume_flow(problem, "flow")
        velocity = problem.velocity
        for step in self.steps:
            if step.number == 0:
                return velocity * step.area

        def excess(flow: float) -> float:  # the first pipe is in a branch
            return next(s.velocity for s in self.states(self.steps, flow) if s.step.number == 0) - velocity

        flow = root_near(excess, 1.0)
        if flow is None:
            raise NoSolution("No flow gives the first pipe that velocity. Give flow= instead.")
        return flow
