"""Elements in a row: which velocity each one takes, and the rules that every row obeys."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..inputs.tables import CONTRACTION, EXPANSION
from .base import Described
from .losses import Conduit, Duct, Fitting
from .machines import Machine, Pump
from .places import Jet, Place, Reservoir


class Parallel(Described):
    """Branches that join the same two points. A branch is an element, or a list of pipes, fittings and pumps."""

    branches: tuple[tuple[Described, ...], ...]

    def __init__(self, *branches: Described | Sequence[Described]) -> None:
        super().__init__()
        if len(branches) < 2:
            raise InputError("Parallel: give at least two branches, as in Parallel(pipe_1, [pipe_2, valve]).")
        self._set(branches=tuple(flatten([branch]) for branch in branches))
        for number, branch in enumerate(self.branches, 1):
            where = f"Parallel, branch {number}"
            for element in branch:
                if not isinstance(element, Conduit | Fitting | Pump):
                    raise InputError(
                        f"{where}: {what(element)} cannot stand in a branch, which takes pipes, fittings and pumps. "
                        "For points or branches inside a branch, describe the problem as a Network."
                    )
            check_run(branch, where)
            if not any(map(resists, branch)):
                raise InputError(
                    f"{where} has nothing that resists the flow. Give it a pipe with a length and friction."
                )

    def filled(self, value: float) -> "Parallel":
        return self.changed(branches=tuple(tuple(e.filled(value) for e in branch) for branch in self.branches))

    def __repr__(self) -> str:
        return f"Parallel({', '.join(str(list(branch)) for branch in self.branches)})"


def what(thing: object) -> str:
    if isinstance(thing, type):
        return f"{thing.__name__} without its brackets"
    return thing.label if isinstance(thing, Described) else repr(thing)[:60]


def flatten(elements: Iterable[Described | Sequence[Described]]) -> tuple[Described, ...]:
    flat: list[Described] = []
    for item in elements:
        flat += flatten(item) if isinstance(item, list | tuple) else [item]  # type: ignore[list-item]
    return tuple(flat)


def walk(elements: Iterable[Described]) -> Iterator[Described]:
    """Every element in order, with those inside branches."""
    for element in elements:
        yield element
        if isinstance(element, Parallel):
            for branch in element.branches:
                yield from branch


def resists(element: Described) -> bool:
    """Whether the head across this element depends on the flow."""
    if isinstance(element, Conduit):
        return element.length != 0 and element.f != 0
    if isinstance(element, Fitting):
        return element.K != 0 and element.count != 0
    return isinstance(element, Machine) and element.head is None


_OPEN, _BEYOND_A_CHANGE, _BEYOND_BRANCHES = range(3)
_CHANGES_SIZE = re.compile("contraction|expansion|enlargement|reducer|diffuser", re.I)


def _barrier(element: Described) -> int:
    """How surely the pipe on one side of this element says nothing of the velocity on the other."""
    if isinstance(element, Parallel):
        return _BEYOND_BRANCHES if any(isinstance(e, Conduit) for e in walk([element])) else _BEYOND_A_CHANGE
    changes = isinstance(element, Machine) or (
        isinstance(element, Fitting) and (element.sudden or _CHANGES_SIZE.search(element.name))
    )
    return _BEYOND_A_CHANGE if changes else _OPEN


def _beside(elements: Sequence[Described], index: int) -> list[tuple[int, int, int]]:
    """The next pipe up and down the line: (the greatest barrier on the way, distance, position)."""
    found = []
    for step in (-1, 1):
        position, barrier = index + step, _OPEN
        while 0 <= position < len(elements):
            if isinstance(elements[position], Conduit):
                found.append((barrier, abs(position - index), position))
                break
            barrier = max(barrier, _barrier(elements[position]))
            position += step
    return found


def area_of(element: Described) -> float:
    if isinstance(element, Conduit):
        return element.area
    assert isinstance(element, Fitting | Place) and element.diameter is not None
    return math.pi * element.diameter**2 / 4


def shape_of(element: Described) -> tuple[object, ...]:
    """Equal for elements with the same cross-section, known or not."""
    fields = ("width", "height") if isinstance(element, Duct) else ("diameter",)
    return tuple(element.slots.get(name) or round(getattr(element, name), 12) for name in fields)


class Seat(NamedTuple):
    """How an element sits in its row."""

    source: Described | None  # whose cross-section sets its velocity; None where the velocity is zero or unused
    K: float = 0.0  # of a fitting, count included


def seat(elements: Sequence[Described], index: int) -> Seat:
    element = elements[index]
    if isinstance(element, Conduit):
        return Seat(element)
    if not isinstance(element, Fitting | Place) or isinstance(element, Reservoir):
        return Seat(None)
    beside = _beside(elements, index)
    if isinstance(element, Place):
        if element.diameter is not None:
            return Seat(element)
        return Seat(elements[min(beside)[2]] if beside else None)
    if element.diameter is not None:
        return Seat(element, element.K * element.count)
    pipes = [elements[position] for blocked, _, position in beside if blocked == min(beside)[0]]
    K = element.sudden_K(*map(area_of, pipes)) if element.sudden else element.K
    return Seat(min(pipes, key=area_of), K * element.count)


def check_run(elements: Sequence[Described], where: str) -> None:
    """Refuse a fitting or jet that has no velocity to take."""
    for index, element in enumerate(elements):
        if not isinstance(element, Fitting | Jet) or element.diameter is not None:
            continue
        beside = _beside(elements, index)
        if isinstance(element, Fitting) and element.sudden:
            areas = [area_of(elements[position]) for blocked, _, position in beside if not blocked]
            if len(areas) != 2:
                raise InputError(
                    f"{where}: {element.label} needs a pipe on each side. At a tank, use Fitting('sharp entrance') "
                    "or Fitting('exit')."
                )
            grows = element.sudden == EXPANSION
            if areas[0] > areas[1] * (1 + 1e-9) if grows else areas[0] * (1 + 1e-9) < areas[1]:
                raise InputError(
                    f"{where}: at {element.label} the pipe gets {'narrower' if grows else 'wider'}. "
                    f"Check the diameters, or use Fitting({CONTRACTION if grows else EXPANSION!r})."
                )
        elif not beside or min(beside)[0] == _BEYOND_BRANCHES:
            raise InputError(
                f"{where}: {element.label} has no pipe beside it to set its velocity. Put a Pipe next to it, "
                "or give it diameter=; each branch of a Parallel takes its own fittings."
            )
