"""A sketch of a pipeline's set-up, labelled with what the problem gives. It is not to scale."""

from contextlib import suppress

import numpy as np

from ..errors import PipeworksError
from ..model.base import Element
from ..model.conduits import Conduit
from ..model.fittings import Fitting
from ..model.machines import Machine
from ..model.pipeline import Pipeline
from ..model.places import Jet, Place, Point, Reservoir
from ..model.problem import stated
from ..model.run import Parallel
from ..model.titles import how_many, titles
from ..solve.line import line_at
from ..solve.parts import PlacePart
from ..solve.unknown import all_roots
from .canvas import BLUE, GREEN, GREY, INK, RED, Axis, Canvas, Font, Pen, short
from .grade_lines import draw_jet, draw_tank, pipe_levels

_PIPE = Pen(GREY, 4)


def _room(element: Element) -> float:
    if isinstance(element, Parallel):
        return 8.0
    return 4.0 if isinstance(element, Conduit) else 0.0 if isinstance(element, Place) else 1.4


def _caption(problem: Pipeline, element: Element, name: str) -> tuple[str, Font]:
    """An element's name and givens, in red if the unknown is among them."""
    parts = problem.describe(element)
    if isinstance(element, Fitting):
        name += how_many(element)
        parts = [part for part in parts if part.startswith(("K =", "D ="))]
    lines = [short(name, 28), *(short(part.replace(" (", "\n("), 44) for part in parts if part)]
    return "\n".join(lines), Font(RED if element.unknowns else INK, 0.85)


def _mark(canvas: Canvas, element: Element, x: float, z: float) -> None:
    if isinstance(element, Fitting):
        canvas.dots(x, z, INK, "D", 6.5)
    elif isinstance(element, Machine):
        canvas.dots(x, z, GREEN, "o", 17, hollow=True)
        canvas.text(x, z, type(element).__name__[0], Font(GREEN, 1, True))
    elif isinstance(element, Point):
        canvas.dots(x, z, BLUE, "o", 7.5)


def draw_sketch(canvas: Canvas, problem: Pipeline) -> None:
    steps = line_at(problem, 0.5).parts
    with suppress(PipeworksError):  # an unknown elevation is drawn where it turns out to be
        steps = all_roots(problem)[0].line.parts
    rooms = [_room(element) for element in problem.elements]
    rooms[0] = 0.0 if sum(rooms) else 3.0
    starts, total = np.cumsum([0, *rooms[:-1]]).tolist(), sum(rooms)
    # The pipe climbs or falls only along its lengths, so a fitting stays level with the point beside it.
    runs = np.cumsum([0, *(room if room > 2 else 0 for room in rooms)]).tolist()
    elevations = [step.elevation for step in steps if isinstance(step, PlacePart)]
    size = float(np.ptp(elevations)) or 1.0
    levels = pipe_levels(steps, runs[:-1], 0.3 * size)
    zs = np.interp(runs, [at for at, _, _ in levels], [z for _, z, _ in levels]).tolist()
    low, high = min(zs + elevations), max(zs + elevations)
    branched = any(isinstance(element, Parallel) for element in problem.elements)
    margin = size * (1.6 if branched or high == low else 0.7)
    heading = f"The set-up, not to scale: {stated(problem.rate) if problem.rate else 'find the flow'}"
    canvas.frame(heading, Axis(-0.2 * total, 1.2 * total), Axis(low - margin, high + margin))

    canvas.standoff = 0.7
    names, marks = iter(titles(problem.everything())), []
    for index, (element, step) in enumerate(zip(problem.elements, steps, strict=True)):
        x0, x1, z0, z1 = starts[index], starts[index] + rooms[index], zs[index], zs[index + 1]
        x, z, name = (x0 + x1) / 2, (z0 + z1) / 2, next(names)
        if isinstance(element, Parallel):
            spread = np.linspace(0.72, -0.72, len(element.branches)) * margin
            for branch, offset in zip(element.branches, spread.tolist(), strict=True):
                canvas.line([x0, x0 + 0.6, x1 - 0.6, x1], [z0, z + offset, z + offset, z1], _PIPE._replace(width=3))
                parts = [_caption(problem, part, next(names))[0].split("\n") for part in branch]
                text = "\n".join(f"{name}: {', '.join(rest)}" for name, *rest in parts).replace(", (", " (")
                colour = RED if any(part.unknowns for part in branch) else INK
                canvas.text(x, z + offset, text, Font(colour, 0.8), dy=0.55 + 0.5 * len(parts))
                spots = np.linspace(x0, x1, len(branch) + 2)[1:-1].tolist()
                marks += [(part, at, z + offset) for part, at in zip(branch, spots, strict=True)]
            continue
        canvas.line([x0, x1], [z0, z1], _PIPE)
        if isinstance(element, Conduit):
            canvas.arrowhead([x0, x1], [z0, z1], INK, 0.5, 0.6)
        elif isinstance(step, PlacePart) and isinstance(element, Reservoir):
            edge, z = x0 + (0.11 if index else -0.11) * total, step.elevation
            draw_tank(canvas, x0, edge, min(z0, z) - 0.04 * (high - low + 2 * margin), z)
            x = (x0 + edge) / 2
        elif isinstance(element, Jet):
            draw_jet(canvas, x1, z1, 0.08 * total, z1 + 0.75 * margin if element.upward else None)
        marks.append((element, x, z))
        canvas.label(x, z, *_caption(problem, element, name), below=isinstance(element, Fitting | Machine))
    for mark in marks:
        _mark(canvas, *mark)
