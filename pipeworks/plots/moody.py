"""The Moody diagram, with a problem's passes and converged points."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..friction import LAMINAR_LIMIT, TURBULENT_LIMIT, Array, darcy, darcy_array
from ..solve.passes import History
from ..solve.states import PipeState
from ..text import figures, power_of_ten
from .canvas import BLUE, DASHED, DOTTED, GREY, INK, ORANGE, SERIES, Axis, Canvas, Font, Pen, short

# In order of importance: a curve is left out if there is no room for its label.
_ROUGHNESSES = (0.05, 0.01, 0.001, 0.0001, 0.00001, 0.02, 0.005, 0.002, 0.0005, 0.0002, 0.00005, 0.03, 0.000001)
_F_TICKS = (0.01, 0.1, 0.02, 0.03, 0.05, 0.04, 0.015, 0.008, 0.06, 0.08, 0.025, 0.006)
_F_GRID = (*np.arange(6, 20) / 1000, *np.arange(20, 40, 2) / 1000, *np.arange(40, 100, 5) / 1000)
_SMALL = Font(GREY, 0.82)


def _spaced(axis: Axis, values: Sequence[float], gap: float) -> list[int]:
    """Which of these values to keep, first come first served, so that none is within `gap` of the axis of another."""
    fractions, kept = axis.fraction(values).tolist(), list[int]()
    for index, fraction in enumerate(fractions):
        if -1e-9 <= fraction <= 1 + 1e-9 and all(abs(fraction - fractions[other]) > gap for other in kept):
            kept.append(index)
    return kept


@lru_cache(maxsize=32)
def _axes(left: float, right: float, bottom: float, top: float, gap: float) -> tuple[Axis, Axis]:
    powers = range(math.ceil(math.log10(left)), round(math.log10(right)) + 1)
    minor = tuple(k * 10.0**p for p in range(powers[0] - 1, powers[-1]) for k in range(2, 10) if k * 10.0**p > left)
    ticks = tuple((10.0**p, power_of_ten(p)) for p in powers[:: 1 + len(powers) // 11])
    x = Axis(left, right, "Reynolds number, Re", ticks, minor if len(powers) < 12 else (), log=True)
    y = Axis(bottom, top, "Darcy friction factor, f", log=True)
    values = [*(10.0**p for p in range(-3, round(math.log10(top)) + 1) if p not in (-2, -1)), *_F_TICKS]
    values += [k * 10.0**p for k in (3, 2, 5) for p in (-1, 0, 1)]
    y_ticks = tuple(sorted((values[i], figures(values[i], trim=True)) for i in _spaced(y, values, gap)))
    return x, y._replace(ticks=y_ticks, minor=_F_GRID if top < 2 else ())


def _frame(canvas: Canvas, points: Sequence[tuple[float, float]]) -> None:
    """The usual chart, widened by whole decades for points that lie off it."""
    res, fs = zip((1e4, 0.02), *points, strict=True)
    left = 600.0 if min(res) > 700 else 10.0 ** math.floor(math.log10(min(res) / 1.2))
    right = max(1e8, 10.0 ** math.ceil(math.log10(max(res))))
    bottom = 0.006 if min(fs) > 0.0062 else 10.0 ** math.floor(math.log10(min(fs)))
    top = 0.1 if max(fs) < 0.095 else 10.0 ** math.ceil(math.log10(max(fs) * 1.2))
    canvas.frame("Moody diagram", *_axes(left, right, bottom, top, 1.3 * canvas.em / canvas.height), right=4.0)


def _curve(low: float, high: float, roughness: float, constant: float = 64.0, count: int = 44) -> tuple[Array, Array]:
    kinks = [re for re in (LAMINAR_LIMIT, TURBULENT_LIMIT) if low < re < high]
    re = np.sort(np.append(np.exp(np.linspace(math.log(low), math.log(high), count)), kinks))
    return re, darcy_array(re, np.full(len(re), roughness), constant)


def _chart(canvas: Canvas) -> None:
    x, y = canvas.x, canvas.y
    canvas.area([LAMINAR_LIMIT] * 2 + [TURBULENT_LIMIT] * 2, [y.low, y.high, y.high, y.low], ORANGE, 0.2)
    canvas.text(3000, float(y.value(0.86)), "transition", _SMALL, angle=90)
    ends = np.array([x.low, LAMINAR_LIMIT])
    canvas.line(ends, 64 / ends, Pen(INK, 1.5), avoid=False)
    rise, run = np.diff(canvas.place(ends, 64 / ends))[::-1, 0]
    middle = math.sqrt(max(x.low, 64 / y.high) * LAMINAR_LIMIT)
    canvas.text(
        middle,
        64 / middle,
        "laminar, 64/Re" if canvas.width > 34 * canvas.em else "laminar",
        Font(INK, 0.82),
        dx=-0.8,
        dy=-0.5,
        angle=math.degrees(math.atan2(rise, run)),
    )
    levels = [darcy(x.high, roughness) for roughness in _ROUGHNESSES]
    for index in _spaced(y, levels, 0.86 * canvas.em / canvas.height):
        canvas.line(*_curve(TURBULENT_LIMIT, x.high, _ROUGHNESSES[index]), Pen(GREY, 0.8), avoid=False)
        canvas.text(x.high, levels[index], f"{_ROUGHNESSES[index]:f}".rstrip("0"), Font(INK, 0.8), "left", dx=0.3)
    canvas.text(x.high, y.high, "ε/D", Font(INK, 0.95, True), "left", dx=0.3, dy=-0.4)
    canvas.line(*_curve(TURBULENT_LIMIT, x.high, 0.0), Pen(INK, 1.1), avoid=False)
    canvas.text(3e6, darcy(3e6, 0.0), "smooth", _SMALL, "right", dy=-0.7)
    # Moody's boundary of complete turbulence: Re √f ε/D = 200.
    rough = np.logspace(math.log10(0.07), -5, 30)
    f = (2 * np.log10(3.7 / rough)) ** -2
    canvas.line(200 / (rough * np.sqrt(f)), f, Pen(BLUE, 1.0, DASHED), avoid=False)
    canvas.text(
        1.8e4, 0.085, "fully rough, right of the dashes", Font(BLUE, 0.82), "left", dy=0.0 if y.high == 0.1 else 0.6
    )


def _passes(canvas: Canvas, history: History, number: int, colour: str, answer: PipeState | None, zoom: bool) -> None:
    """Each pass is marked where it reads the chart."""
    states = [trial.pipes[number] for trial in history.trials]
    re = np.array([state.reynolds or 1.0 for state in states])
    f = np.array([trial.f_new[number] for trial in history.trials])
    guess = states[0].f or 0.02
    canvas.line([re[0], *re], [guess, *f], Pen(colour, 1.1, DOTTED))
    canvas.dots(re[0], guess, colour, "s", 5.5, hollow=True, name="first guess" * zoom)
    canvas.dots(re, f, colour, "o", 5, hollow=True, name="passes" * zoom)
    if not zoom:
        return
    usual = canvas.y.high == 0.1 and canvas.y.low == 0.006 and canvas.x.low == 600
    inset = canvas.inset((0.012, 0.02, 0.435, 0.37) if usual else (0.55, 0.58, 0.985, 0.98))
    limits = []
    for values, before, after, least in ((re, 0.85, 0.3, 0.01), (f, 0.75, 0.6, 0.004)):
        size = max(math.log(values.max() / values.min()), least)
        middle = math.sqrt(values.max() * values.min())
        limits.append(
            Axis(middle * math.exp(-size * (0.5 + before)), middle * math.exp(size * (0.5 + after)), log=True)
        )
    x, y = limits
    inset.frame("", x, y)
    # The scale is shown at the first pass and the last, or at the last alone if they are too close to tell apart.
    for index in _spaced(y, [f[-1], f[0]], 1.1 * inset.em / inset.height):
        level = float(f[index - 1])
        inset.line([x.low, x.high], [level, level], Pen("#cccccc", 0.6), avoid=False)
        inset.text(x.low, level, figures(level), Font(GREY, 0.78), "left", dx=0.2)
    spread = f"zoom on {short(states[0].title, 14)}" if len(history.groups) > 1 else f"zoom: Re ≈ {figures(re[-1], 2)}"
    inset.text(x.low, y.low, spread, Font(GREY, 0.78), "left", dx=0.2, dy=0.65)
    for roughness in {state.relative_roughness for state in states} - {None}:
        inset.line(
            *_curve(float(x.value(0.3)), x.high, roughness or 0.0, states[0].part.laminar_constant, 8), Pen(colour, 1.0)
        )
    inset.line(re, f, Pen(colour, 1.1, DOTTED))
    if answer:
        inset.dots(answer.reynolds or 1.0, answer.f or 0.02, colour, "*", 13)
    inset.dots(re, f, colour, "o", 5, hollow=True)
    spots = inset.place(re, f).T
    apart = [i for i in range(len(re)) if i == 0 or (i < 5 and math.dist(spots[i - 1], spots[-1]) > 0.7 * inset.em)]
    for first, following in zip(apart, [*apart[1:], len(re)], strict=True):
        text = str(following) if following == first + 1 else f"{first + 1}–{following}"
        inset.label(re[first], f[first], text, Font(INK, 0.9, True))
    inset.finish()


def draw_moody(
    canvas: Canvas, pipes: Sequence[PipeState] = (), history: History | None = None, *, converged: bool = True
) -> None:
    """The chart, each pipe's own curve, the passes so far and, if `converged`, the answer."""
    distinct = {
        (figures(state.reynolds or 0, 9), figures(state.f, 9)): (number, state)
        for number, state in reversed(list(enumerate(pipes[:2000])))
        if state.f and state.reynolds != 0
    }
    shown = sorted(distinct.values(), key=lambda pair: pair[0])
    trials = history.trials if history and history.trials and pipes[0].reynolds else ()
    guessed = [group[0] for group in history.groups] if history and trials else []
    points = [(state.reynolds or 1e4, state.f or 0.02) for _, state in shown]
    points += [
        (t.pipes[n].reynolds or 1e4, f or 0.02) for t in trials for n in guessed for f in (t.pipes[n].f, t.f_new[n])
    ]
    _frame(canvas, points)
    canvas.backdrop((canvas.x, canvas.y), lambda: _chart(canvas))

    if len(shown) > 12 and pipes[0].reynolds is not None:
        canvas.dots(
            [re for re, _ in points[: len(shown)]],
            [f for _, f in points[: len(shown)]],
            SERIES[0][0],
            "o",
            3.5,
            name="one dot for each pipe",
        )
        return
    for index, (number, state) in enumerate(shown[:12]):
        colour, shape = SERIES[number % len(SERIES)]
        f, roughness, alone = state.f or 0.02, state.relative_roughness, len(shown) == 1
        name = "" if alone else short(state.title.removeprefix("pipe ") if len(shown) > 3 else state.title)
        if roughness is not None and len(shown) <= 5:
            key = f"ε/D = {figures(roughness, 3, trim=True)}" * alone
            start = LAMINAR_LIMIT if state.part.laminar_constant == 64 else canvas.x.low
            canvas.line(
                *_curve(start, canvas.x.high, roughness, state.part.laminar_constant),
                Pen(colour, 2 if alone else 1.2),
                key,
            )
        elif roughness is None and (alone or not state.reynolds):
            canvas.line([canvas.x.low, canvas.x.high], [f, f], Pen(colour, 1.4, DASHED))
        if number in guessed and history:
            _passes(canvas, history, number, colour, state if converged else None, number == guessed[0])
        if not converged:
            continue
        note = "" if roughness is not None else " (fixed)" if state.part.law.times_wall else ""
        if state.reynolds:
            key = ("answer" if alone else "each pipe's answer") * (index == 0)
            canvas.dots(state.reynolds, f, colour, "*" if alone else shape, 14 if alone else 7, name=key)
        value = f"f = {figures(f)}{note}" + (f"\nRe = {figures(state.reynolds, 3)}" if state.reynolds else "")
        canvas.label(state.reynolds or 1e6, f, value if alone else name, Font(INK, 0.95, True, backed=alone))


Reading = tuple[float | None, float, float | None]  # the f that was guessed, its Re, and the f that was read there


def draw_pencil(canvas: Canvas, readings: Sequence[Reading], relative_roughness: float | None = None) -> None:
    """The chart with a student's own passes for one pipe, and nothing that gives the answer away."""
    points = [(re, f) for guess, re, read in readings for f in (guess, read) if f and f > 0 and re > 0]
    _frame(canvas, points)
    canvas.backdrop((canvas.x, canvas.y), lambda: _chart(canvas))
    colour = SERIES[0][0]
    if relative_roughness is not None:
        key = f"ε/D = {figures(relative_roughness, 3, trim=True)}"
        canvas.line(*_curve(LAMINAR_LIMIT, canvas.x.high, relative_roughness), Pen(colour, 2), key)
    if points:
        res, fs = zip(*points, strict=True)
        canvas.line(res, fs, Pen(INK, 1.2))
        canvas.dots(res, fs, INK, "o", 5, hollow=True, name="your passes")
