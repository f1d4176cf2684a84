"""Each picture of a solution, by name."""

from collections.abc import Callable

from ..errors import InputError
from ..solve.entry import Solved
from ..solve.network import NetworkSolution
from ..solve.pipeline import PipelineSolution
from ..text import listing, suggestion
from .budgets import draw_losses, draw_pump, draw_split
from .canvas import Canvas
from .grade_lines import draw_grade_lines
from .moody import draw_moody
from .network import draw_continuity, draw_network

_OF_PIPELINES: dict[str, Callable[[Canvas, PipelineSolution], None]] = {
    "moody": lambda canvas, s: draw_moody(canvas, s._pipes, s._history),
    "grade_lines": draw_grade_lines,
    "losses": draw_losses,
    "pump": draw_pump,
    "split": draw_split,
}
_OF_NETWORKS: dict[str, Callable[[Canvas, NetworkSolution], None]] = {
    "moody": lambda canvas, s: draw_moody(canvas, s._pipes),
    "network": lambda canvas, s: draw_network(canvas, s.problem, s._flows, s._heads),
    "continuity": draw_continuity,
}


def draw(name: str, canvas: Canvas, solution: Solved) -> None:
    known = _OF_NETWORKS if isinstance(solution, NetworkSolution) else _OF_PIPELINES
    if name not in known:
        raise InputError(
            f"A {solution.problem.label} has no picture {name!r}.{suggestion(str(name), known)} "
            f"Its pictures are {listing(map(repr, known))}."
        )
    if isinstance(solution, NetworkSolution):
        _OF_NETWORKS[name](canvas, solution)
    else:
        _OF_PIPELINES[name](canvas, solution)


def usual_panels(solution: Solved) -> tuple[str, ...]:
    if isinstance(solution, NetworkSolution):
        return "moody", "network"
    if any(state.machine.head is None for state in solution._machines) and solution.problem.unknown is None:
        return "moody", "pump"
    return "moody", "split" if any(state.branch for state in solution._states) else "grade_lines"
