"""A pipeline's profile, with its hydraulic and energy grade lines."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..friction import Array
from ..model.places import Jet, Point, Reservoir
from ..model.titles import how_many, title
from ..solve.line_state import LineState
from ..solve.parts import FittingPart, ForkPart, MachinePart, Part, PipePart, PlacePart, head_loss
from .canvas import BLUE, DASH_DOT, GREEN, GREY, INK, ORANGE, RED, SKY, Canvas, Font, Pen, linear, short


def _length(step: Part) -> float:
    if isinstance(step, ForkPart):
        return max(sum(map(_length, branch)) for branch in step.branches)
    return step.length if isinstance(step, PipePart) else 0.0


def pipe_levels(steps: Sequence[Part], starts: Sequence[float], depth: float) -> list[tuple[float, float, bool]]:
    """(distance, elevation, whether it is stated) along the pipe, which meets a tank `depth` under the surface."""
    places = [(x, step) for x, step in zip(starts, steps, strict=True) if isinstance(step, PlacePart)]
    stated = [(x, place.elevation, True) for x, place in places if not isinstance(place.element, Reservoir)]
    guessed = []
    for x, place in (places[0], places[-1]):
        beside = [z for at, z, _ in stated if at == x]
        guessed.append(
            [(x, place.elevation - depth, False)] if isinstance(place.element, Reservoir) and not beside else []
        )
    return [*guessed[0], *stated, *guessed[1]]


def draw_tank(canvas: Canvas, left: float, right: float, bottom: float, surface: float) -> None:
    rim = float(canvas.y.value(canvas.y.fraction(surface) + 0.035))
    canvas.area([left, left, right, right], [surface, bottom, bottom, surface], SKY, 0.4)
    canvas.line([left, left, right, right], [rim, bottom, bottom, rim], Pen(INK, 1.2))
    canvas.line([left, right], [surface, surface], Pen(BLUE, 1.2))


def draw_jet(canvas: Canvas, x: float, z: float, reach: float, top: float | None) -> None:
    """A stream that falls away, or a fountain up to `top`."""
    t = np.linspace(0, 1, 10)
    if top is None:
        canvas.line(x + reach * t, z - 0.06 * (canvas.y.high - canvas.y.low) * t**2, Pen(SKY, 3))
        return
    for side in (-1, 1):
        canvas.line(x + side * 0.5 * reach * t**1.5, z + (top - z) * (1 - (1.6 * t - 1) ** 2), Pen(SKY, 2.5))


def _suction(canvas: Canvas, x: Array, hgl: Array, levels: Sequence[tuple[float, float, bool]]) -> None:
    """Shade where the pipe stands above the hydraulic grade line."""
    z = np.interp(x, [level[0] for level in levels], [level[1] for level in levels])
    rows = [(x[0], z[0], hgl[0])]
    for a, b in pairwise(np.array([x, z, hgl]).T):
        before, after = a[1] - a[2], b[1] - b[2]
        if before * after < 0:
            rows.append(tuple(a + (b - a) * before / (before - after)))
        rows.append(tuple(b))
    x, z, hgl = np.array(rows).T
    if ((z - hgl) > 1e-6 * (canvas.y.high - canvas.y.low)).any():
        canvas.area([*x, *x[::-1]], [*z, *np.minimum(hgl, z)[::-1]], ORANGE, 0.45, "p < atmospheric")


def draw_grade_lines(canvas: Canvas, state: LineState) -> None:
    medium, flow, units = state.medium, state.flow, state.problem.units
    steps, per_x, per_z = state.root.line.parts, units.size("length"), units.size("head")
    lengths = [_length(step) / per_x for step in steps]
    to_scale = sum(lengths) > 0
    lengths = lengths if to_scale else [float(not isinstance(step, PlacePart) or not i) for i, step in enumerate(steps)]
    starts, total = np.cumsum([0, *lengths[:-1]]).tolist(), sum(lengths)

    rows, egl = [], state.places[0].egl
    main = [s for s in state.parts if not s.branch]
    for (step, *_, drop), start, length in zip(main, starts, lengths, strict=True):
        kinetic = head_loss(step.alpha if isinstance(step, PlacePart) else 1.0, flow / step.area, medium.g)
        if isinstance(step, ForkPart):  # the longest branch stands for them all
            longest = max(step.branches, key=lambda branch: sum(map(_length, branch)))
            speeds = (s for s in state.parts if isinstance(s.part, PipePart) and s.part in longest)
            kinetic = next((head_loss(1.0, s.velocity, medium.g) for s in speeds), 0.0)
        if isinstance(step, PipePart | PlacePart | ForkPart):
            rows += [(start, egl, egl - kinetic), (start + length, egl - drop, egl - drop - kinetic)]
        egl -= drop
    x, energy, hydraulic = np.array(rows).T
    energy, hydraulic = energy / per_z, hydraulic / per_z
    elevations = [s.part.elevation / per_z for s in state.places]
    size = float(np.ptp([*energy, *hydraulic, *elevations])) or 1.0
    levels = [(at, z / per_z, stated) for at, z, stated in pipe_levels(steps, starts, 0.2 * size * per_z)]

    _, right = canvas.span("distance", [0, total], 0, 0.13)
    low, high = canvas.span("head", [*energy, *hydraulic, *elevations, *(z for _, z, _ in levels)], 0.2, 0.16)
    along = linear(-0.11 * right, right, f"distance along the pipe ({units.label('length')})", within=(0, right))
    along = along if to_scale else along._replace(ticks=(), label="")
    canvas.frame("Grade lines", along, linear(low, high, f"elevation and head ({units.label('head')})"))

    for end, (at, z, _), outward in zip(state.root.line.ends, (levels[0], levels[-1]), (-1, 1), strict=True):
        place = end.element
        if isinstance(place, Reservoir):
            surface = end.elevation / per_z
            draw_tank(canvas, at, at + outward * 0.085 * right, min(z, surface) - 0.05 * (high - low), surface)
        elif isinstance(place, Jet):
            draw_jet(canvas, at, z, 0.07 * right, energy[-1] if place.upward else None)
            if place.upward:
                height = units.show((energy[-1] - z) * per_z, "head", 3)
                canvas.label(at, energy[-1], f"jet rises {height}", Font(BLUE))
    canvas.line(x, energy, Pen(RED, 2), "EGL")
    canvas.line(x, hydraulic, Pen(BLUE, 2, DASH_DOT), "HGL")
    name = "pipe" if levels[0][2] and levels[-1][2] else "pipe (guess)"
    for (x0, z0, sure0), (x1, z1, sure1) in pairwise(levels):
        canvas.line([x0, x1], [z0, z1], Pen(GREY, 3.2, () if sure0 and sure1 else (2.0, 1.0)), name)
        name = ""
    _suction(canvas, x, hydraulic, levels)

    def level(at: float) -> float:
        return float(np.interp(at, [a for a, _, _ in levels], [z for _, z, _ in levels]))

    fittings: dict[float, list[str]] = {}
    for step, at, length in zip(steps, starts, lengths, strict=True):
        element = step.element
        if isinstance(step, FittingPart) and step.element.count:
            fittings.setdefault(at, []).append(short(title(element)) + how_many(element))
        elif isinstance(step, MachinePart):
            canvas.dots(at, level(at), GREEN, "o", 13, hollow=True)
            canvas.label(at, level(at), short(title(element)), Font(GREEN, bold=True), below=True)
        elif isinstance(step, ForkPart):
            canvas.label(
                at + length / 2, level(at + length / 2), f"{len(step.branches)} branches", Font(GREY), below=True
            )
    for at, names in fittings.items():
        canvas.dots(at, level(at), INK, "D", 5)
        canvas.label(
            at, level(at), "\n".join(names[:3] + ["…"] * (len(names) > 3)), Font(GREY, 0.82), optional=True, below=True
        )

    least, most = state.extreme(-1), state.extreme(1)
    places = (at for at, step in zip(starts, steps, strict=True) if isinstance(step, PlacePart))
    for at, z, spot in zip(places, elevations, state.places, strict=True):
        name = short(spot.name)
        if (spot is least or spot is most) and least.pressure != most.pressure:
            canvas.dots(at, z, INK, "v" if spot is least else "^", 8)
            pressure = units.show(spot.pressure, "pressure", 3)
            canvas.label(
                at,
                z,
                f"{name}: {pressure}\n{'least' if spot is least else 'greatest'} "
                f"{'known' if isinstance(spot.part.element, Reservoir) else 'pressure'}",
                Font(backed=True),
                below=spot is most,
            )
        elif isinstance(spot.part.element, Point):
            canvas.dots(at, z, INK, "o", 5)
            canvas.label(at, z, name, Font(bold=True))
