"""What a picture is drawn on, and the placing of labels so that they do not collide."""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ..friction import Array
from ..text import figures

# Okabe and Ito's colours, which stay apart for colour-blind readers.
INK, GREY, FAINT = "#222222", "#6b6b6b", "#dddddd"
BLUE, SKY, RED, GREEN, ORANGE, PINK = "#0072b2", "#56b4e9", "#d55e00", "#009e73", "#e69f00", "#cc79a7"
SOLID: tuple[float, ...] = ()
DASHED, DOTTED, DASH_DOT = (4.0, 2.0), (1.0, 1.8), (5.0, 1.6, 1.0, 1.6)
SERIES = [(RED, "o"), (BLUE, "s"), (GREEN, "^"), (PINK, "D"), (ORANGE, "v")]

Box = tuple[float, float, float, float]  # left, bottom, right, top
_DIRECTIONS = np.array([(0, 1), (1, 1), (-1, 1), (0, -1), (1, -1), (-1, -1), (1, 0), (-1, 0)], dtype=float)
_REACHES = (0.5, 1.4, 2.6, 4.2)  # in ems
_FINE = np.linspace(0, 1, 40)
_NARROW = frozenset(" .,:;'|()iljtfrI-/")


class Axis(NamedTuple):
    low: float
    high: float
    label: str = ""
    ticks: tuple[tuple[float, str], ...] = ()
    minor: tuple[float, ...] = ()
    log: bool = False

    def fraction(self, values: ArrayLike) -> Array:
        array: Array = np.asarray(values, dtype=float)
        if self.log:
            return np.log(array / self.low) / math.log(self.high / self.low)
        return (array - self.low) / (self.high - self.low)

    def value(self, fractions: ArrayLike) -> Array:
        array: Array = np.asarray(fractions, dtype=float)
        return self.low * (self.high / self.low) ** array if self.log else self.low + array * (self.high - self.low)


def linear(low: float, high: float, label: str = "", count: int = 8, within: tuple[float, float] | None = None) -> Axis:
    first, last = within or (low, high)
    values = [float(v) for v in MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(first, last)]
    slack = 1e-9 * (last - first)
    ticks = tuple(
        (v, figures(v if abs(v) > slack else 0, 7, trim=True)) for v in values if first - slack <= v <= last + slack
    )
    return Axis(low, high, label, ticks)


class Pen(NamedTuple):
    colour: str = INK
    width: float = 1.5  # like every size here, in tenths of an em
    dash: tuple[float, ...] = SOLID


class Font(NamedTuple):
    colour: str = INK
    size: float = 0.9  # in ems
    bold: bool = False
    backed: bool = False  # on a white ground, to stand out over a crowd of lines


PLAIN = Font()


def text_width(text: str) -> float:
    """In ems, and a little generous, for DejaVu Sans and anything narrower."""
    return max(
        sum(0.37 if c in _NARROW else 0.72 if c.isupper() or c in "mw=×%" else 0.63 for c in line)
        for line in text.split("\n")
    )


class Canvas:
    """A frame `width` by `height`, in the same units as the type size `em`, with its origin at the bottom left.

    `held` is what a live picture remembers between frames, to keep its axes still.
    """

    def __init__(
        self, width: float, height: float, em: float, held: dict[str, tuple[float, float]] | None = None
    ) -> None:
        self.width, self.height, self.em = width, height, em
        self.x = self.y = Axis(0, 1)
        self.standoff = 0.0  # in ems: labels keep this much further off, which gives each a leader line
        self._held = {} if held is None else held
        self._boxes: list[Box] = []
        self._ink: list[Array] = [np.empty((2, 0))]
        self._labels: list[tuple[float, float, str, Font, bool, int]] = []

    def frame(self, title: str, x: Axis, y: Axis, *, right: float = 0.0) -> None:
        """Set the axes; with no ticks on either there is no frame. `right` is room to keep beside it, in ems."""
        self.x, self.y = x, y

    def _line(self, x: Array, y: Array, pen: Pen, name: str) -> None:
        raise NotImplementedError

    def area(self, x: ArrayLike, y: ArrayLike, colour: str, alpha: float = 1.0, name: str = "") -> None:
        raise NotImplementedError

    def _dots(self, x: Array, y: Array, colour: str, shape: str, size: float, hollow: bool, name: str) -> None:
        raise NotImplementedError

    def _text(self, x: float, y: float, dx: float, dy: float, text: str, font: Font, align: str, angle: float) -> None:
        raise NotImplementedError

    def inset(self, box: Box) -> "Canvas":
        """A canvas over this part of the frame, given in fractions of it."""
        raise NotImplementedError

    def backdrop(self, key: Hashable, draw: Callable[[], None]) -> None:
        """Draw something that is the same whenever `key` is, which a live picture need not do again."""
        draw()

    def span(self, key: str, values: ArrayLike, below: float = 0.08, above: float = 0.08) -> tuple[float, float]:
        """Limits for these values: the last ones, unless the values have left them or shrunk to a sliver."""
        array = np.asarray(values, dtype=float)
        low, high = float(array.min()), float(array.max())
        size = max(high - low, 1e-6 * max(abs(low), abs(high))) or 1.0
        old = self._held.get(key)
        if (
            old
            and old[0] <= low - size * below / 3
            and high + size * above / 3 <= old[1]
            and size > 0.2 * (old[1] - old[0])
        ):
            return old
        below *= 4 if old and low - size * below / 3 < old[0] else 1  # leave room for a drag that is under way
        above *= 4 if old and high + size * above / 3 > old[1] else 1
        self._held[key] = low - size * below, max(high, low + size) + size * above
        return self._held[key]

    def place(self, x: ArrayLike, y: ArrayLike) -> Array:
        return np.array([self.x.fraction(x) * self.width, self.y.fraction(y) * self.height])

    def unplace(self, across: ArrayLike, up: ArrayLike) -> tuple[Array, Array]:
        return self.x.value(np.asarray(across) / self.width), self.y.value(np.asarray(up) / self.height)

    def line(self, x: ArrayLike, y: ArrayLike, pen: Pen, name: str = "", *, avoid: bool = True) -> None:
        """A NaN leaves a gap. `name` puts the line in the legend, and labels keep off it if `avoid`."""
        xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        self._line(xs, ys, pen, name)
        if avoid and len(xs) < 400:
            points = self.place(xs, ys)
            steps = _FINE if len(xs) < 20 else _FINE[::10]
            self._ink.append((points[:, :-1, None] + np.diff(points)[:, :, None] * steps).reshape(2, -1))

    def dots(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        shape: str = "o",
        size: float = 7,
        *,
        hollow: bool = False,
        name: str = "",
    ) -> None:
        """`shape` is one of o s D ^ v *, as in matplotlib."""
        xs, ys = np.atleast_1d(np.asarray(x, dtype=float)), np.atleast_1d(np.asarray(y, dtype=float))
        self._dots(xs, ys, colour, shape, size, hollow, name)
        r = size * self.em / 24
        self._boxes += [(a - r, b - r, a + r, b + r) for a, b in self.place(xs[:60], ys[:60]).T.tolist()]

    def arrowhead(
        self, x: Sequence[float], y: Sequence[float], colour: str, at: float = 0.5, size: float = 0.55
    ) -> None:
        """Part of the way along the stretch between two points, pointing to the second."""
        tail, tip = self.place(x, y).T
        along = (tip - tail) / (math.hypot(*(tip - tail)) or 1.0) * size * self.em
        across, middle = np.array([-along[1], along[0]]) * 0.7, tail + (tip - tail) * at
        corners = np.array([middle + along, middle - along + across, middle - along - across]).T
        self.area(*self.unplace(*corners), colour)
        self._ink.append(corners)

    def _extent(self, text: str, font: Font) -> tuple[float, float]:
        size = font.size * self.em
        return text_width(text) * size * (1.13 if font.bold else 1), (text.count("\n") + 1) * 1.2 * size

    def text(
        self,
        x: float,
        y: float,
        text: str,
        font: Font = PLAIN,
        align: str = "center",
        dx: float = 0,
        dy: float = 0,
        angle: float = 0,
    ) -> None:
        """Text centred in height on a point, moved by (dx, dy) ems."""
        self._text(x, y, dx * self.em, dy * self.em, text, font, align, angle)
        (across, up), (width, height) = self.place(x, y) + np.array([dx, dy]) * self.em, self._extent(text, font)
        if angle:
            cos, sin = abs(math.cos(math.radians(angle))), abs(math.sin(math.radians(angle)))
            width, height = width * cos + height * sin, width * sin + height * cos
        left = across - width * {"left": 0, "center": 0.5, "right": 1}[align]
        self._boxes.append((left, up - height / 2, left + width, up + height / 2))

    def keep_clear(self, box: Box) -> None:
        """Keep labels out of this part of the frame, given in fractions of it."""
        self._boxes.append((box[0] * self.width, box[1] * self.height, box[2] * self.width, box[3] * self.height))

    def label(
        self, x: float, y: float, text: str, font: Font = PLAIN, *, optional: bool = False, below: bool = False
    ) -> None:
        """Text near a point, wherever there is room once all else is drawn. An `optional` label gives way."""
        self._labels.append((x, y, text, font, optional, -1 if below else 1))

    def finish(self) -> None:
        ink = np.concatenate(self._ink, axis=1)
        reach = np.repeat(_REACHES, len(_DIRECTIONS)) + self.standoff
        for x, y, text, font, optional, side in sorted(self._labels, key=lambda label: label[4]):
            anchor, half = self.place(x, y), np.array(self._extent(text, font)) / 2 + (0.2 * self.em, 0)
            directions = np.tile(_DIRECTIONS * (1, side), (len(_REACHES), 1))
            centres = anchor + directions * (half + reach[:, None] * self.em)
            centres = np.clip(centres, half + 2, np.maximum(np.array([self.width, self.height]) - half - 2, half + 2))
            (left, bottom), (right, top) = (centres - half).T[:, :, None], (centres + half).T[:, :, None]
            boxes = np.array([*self._boxes, (*(anchor - 1), *(anchor + 1))]).T
            hits = ((left < boxes[2]) & (right > boxes[0]) & (bottom < boxes[3]) & (top > boxes[1])).sum(axis=1)
            near = ink[:, (np.abs(ink - anchor[:, None]) < (2 * half + 5 * self.em)[:, None]).all(axis=0)]
            crossed = ((left < near[0]) & (right > near[0]) & (bottom < near[1]) & (top > near[1])).sum(axis=1)
            best = int(
                np.argmin(
                    hits * 1000
                    + np.minimum(crossed, 6)
                    + 5 * (crossed > 0)
                    + reach * 1.5
                    + np.arange(len(reach)) % 8 * 0.1
                )
            )
            if optional and (hits[best] or crossed[best]):
                continue
            centre = centres[best]
            edge = np.clip(anchor, centre - half, centre + half)
            if (gap := math.hypot(*(edge - anchor))) > 1.1 * self.em:
                start = anchor + (edge - anchor) * 0.4 * self.em / gap
                self._line(*self.unplace(*np.array([start, edge]).T), Pen(GREY, 0.6), "")
            if font.backed:
                corners = centre + half * np.array([(-1, -1), (-1, 1), (1, 1), (1, -1)])
                self.area(*self.unplace(*corners.T), "white", 0.9)
            dx, dy = (centre - anchor).tolist()
            self._text(x, y, dx, dy, text, font, "center", 0)
            self._boxes.append((*(centre - half).tolist(), *(centre + half).tolist()))
        self._labels.clear()


def short(name: str, most: int = 22) -> str:
    return name if len(name) <= most else name[: most - 1] + "…"
