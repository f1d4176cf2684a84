"""Still pictures. Each takes a problem or its solution, draws on `ax` or a new figure, and returns the Axes."""

import io
from collections.abc import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError
from ..model.network import Network
from ..results.entry import Posed, as_problem, as_state
from . import panels
from .canvas import Canvas
from .moody import draw_moody
from .network import draw_network
from .on_axes import AxesCanvas
from .sketch import draw_sketch


def _show_nothing() -> None:
    """So that a notebook shows the figure alone, with no '<Axes: ...>' above it."""


def _canvas(ax: Axes | None, height: float = 5.2, *, bare: bool = False) -> AxesCanvas:
    if ax is None:
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=(8.6, height))
        ax = figure.add_axes((0.01, 0.02, 0.98, 0.89) if bare else (0.1, 0.9 / height, 0.81, 1 - 1.25 / height))
    elif not isinstance(ax, Axes):
        raise InputError("ax= must be one matplotlib Axes, as from fig, ax = plt.subplots().")
    ax.__dict__["_ipython_display_"] = _show_nothing
    return AxesCanvas(ax)


def _plot(name: str, solution: Posed, ax: Axes | None, height: float = 5.2, *, bare: bool = False) -> Axes:
    solved = as_state(solution, f"plot_{name}")
    canvas = _canvas(ax, height, bare=bare)
    try:
        panels.draw(name, canvas, solved)
    except InputError:
        if ax is None:  # or a notebook would show an empty figure under the message
            from matplotlib import pyplot

            pyplot.close()
        raise
    canvas.finish()
    return canvas.ax


def plot_moody(solution: Posed | None = None, ax: Axes | None = None) -> Axes:
    """The Moody diagram with each pipe's curve, the passes and the answer. With no solution, the bare chart."""
    if solution is not None:
        return _plot("moody", solution, ax, 5.8)
    canvas = _canvas(ax, 5.8)
    draw_moody(canvas)
    return canvas.ax


def plot_grade_lines(solution: Posed, ax: Axes | None = None) -> Axes:
    """The pipe's profile with its hydraulic and energy grade lines. The pipe is dashed where its level is a guess."""
    return _plot("grade_lines", solution, ax)


def plot_losses(solution: Posed, ax: Axes | None = None) -> Axes:
    """Bars of where a pipeline's head goes."""
    return _plot("losses", solution, ax, 4.4)


def plot_pump(solution: Posed, ax: Axes | None = None) -> Axes:
    """The system curve and the pump's (or turbine's) curve, with the operating point."""
    return _plot("pump", solution, ax, 4.8)


def plot_split(solution: Posed, ax: Axes | None = None) -> Axes:
    """How the flow divides among parallel branches."""
    return _plot("split", solution, ax, 3.8, bare=True)


def plot_network(solution: Posed, ax: Axes | None = None) -> Axes:
    """A network with the direction and size of each flow, and the head at each node."""
    return _plot("network", solution, ax, 4.4, bare=True)


def plot_continuity(solution: Posed, ax: Axes | None = None) -> Axes:
    """For reservoirs that meet at one junction: the continuity error against the head guessed there."""
    return _plot("continuity", solution, ax, 4.8)


def sketch(problem: Posed, ax: Axes | None = None) -> Axes:
    """The set-up, labelled with what is given."""
    problem = as_problem(problem, "sketch")
    canvas = _canvas(ax, 4.0, bare=True)
    if isinstance(problem, Network):
        draw_network(canvas, problem)
    else:
        draw_sketch(canvas, problem)
    canvas.finish()
    return canvas.ax


def snapshot(drawings: Sequence[Callable[[Canvas], None]], caption: str) -> bytes:
    """Live panels as a PNG, for where widgets cannot run."""
    figure = Figure(figsize=(max(5.6 * len(drawings), 8.4), 5.0), dpi=88)
    figure.suptitle(caption, fontsize=11, parse_math=False)
    for index, drawing in enumerate(drawings):
        canvas = AxesCanvas(figure.add_axes(((index + 0.13) / len(drawings), 0.2, 0.76 / len(drawings), 0.62)))
        drawing(canvas)
        canvas.finish()
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png")
    return buffer.getvalue()
