"""A pump's head against its flow."""

import bisect
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..inputs.curve_file import read_points
from ..inputs.parse import Reading, Typed, as_quantity, read
from ..inputs.registry import Quantity, size, symbol
from ..text import Table, Tabular, figures, listing

_FITS = {"pchip": "a smooth curve through the points", "linear": "straight lines", "parabola": "the best a - bQ²"}


@dataclass(frozen=True, init=False, repr=False)
class PumpCurve(Tabular):
    """A curve through (flow, head) points, such as `[("0 gpm", "110 ft"), ("1000 gpm", "105 ft"), ...]`.

    `fit` is "pchip" (smooth, through every point), "linear", or "parabola" (least squares of a − bQ²).
    Beyond its points the curve is extended, and a solution there carries a warning.
    """

    fit: str
    _flows: tuple[float, ...]
    _heads: tuple[float, ...]
    _flow_like: Reading
    _head_like: Reading
    _pieces: tuple[tuple[float, ...], ...]  # (origin, then a cubic's coefficients); first and last are extensions

    def __init__(self, points: Iterable[tuple[Typed, Typed]], fit: str = "pchip") -> None:
        if not isinstance(fit, str) or fit not in _FITS:
            raise InputError(f"PumpCurve: fit = {fit!r} is not known. Use {listing(map(repr, _FITS), 'or')}.")
        pairs = _read_pairs(points)
        flows, heads = (tuple(pair[column].si for pair in pairs) for column in (0, 1))
        if heads[-1] >= heads[0]:
            raise InputError("PumpCurve: the head does not fall as the flow rises. Check the points and their order.")
        self.__dict__.update(
            fit=fit,
            _flows=flows,
            _heads=heads,
            _flow_like=pairs[-1][0],
            _head_like=pairs[0][1],
            _pieces=_pieces(flows, heads, fit),
        )

    @classmethod
    def read(cls, path: str | os.PathLike[str], fit: str = "pchip") -> "PumpCurve":
        """Read a CSV, TSV or xlsx file with a flow and a head column, with units in or under the header."""
        points = read_points(path)
        try:
            return cls(points, fit)
        except InputError as error:
            raise InputError(f"{os.path.basename(path)}: {error}") from None

    @property
    def points(self) -> list[tuple[Quantity, Quantity]]:
        """The (flow, head) pairs, by rising flow."""
        return [
            (_like(self._flow_like, flow), _like(self._head_like, head))
            for flow, head in zip(self._flows, self._heads, strict=True)
        ]

    def head(self, flow: Typed) -> Quantity:
        """The head at this flow."""
        return _like(self._head_like, self._head(_volume_flow(flow, "PumpCurve.head: flow").si))

    def at_speed(self, ratio: float) -> "PumpCurve":
        """The curve at `ratio` times the speed, by the affinity laws: Q goes as the speed, and head as its square."""
        factor = read(ratio, "number", "PumpCurve.at_speed: ratio").si
        if not 0 < factor <= 10:
            raise InputError(f"PumpCurve.at_speed: ratio = {ratio} is not the new speed over the old, such as 0.9.")
        return self._scaled(factor, factor**2)

    def in_series(self, count: int) -> "PumpCurve":
        """The curve of `count` such pumps one after another: their heads add."""
        return self._scaled(1, _count(count))

    def in_parallel(self, count: int) -> "PumpCurve":
        """The curve of `count` such pumps side by side: their flows add."""
        return self._scaled(_count(count), 1)

    def _scaled(self, flow: float, head: float) -> "PumpCurve":
        return PumpCurve([(q * flow, h * head) for q, h in self.points], self.fit)

    def _head(self, flow: float) -> float:
        origin, a, b, c, d = self._pieces[bisect.bisect(self._flows, flow)]
        x = flow - origin
        return ((a * x + b) * x + c) * x + d

    def _parabola(self) -> tuple[float, float]:
        """a and b of a − bQ², for that fit."""
        return self._pieces[0][4], -self._pieces[0][2]

    def _tables(self) -> Sequence[Table]:
        rows = [
            (f"{name} ({symbol(like.unit)})", *(figures(value / size(like.unit), trim=True) for value in values))
            for name, like, values in (("flow", self._flow_like, self._flows), ("head", self._head_like, self._heads))
        ]
        rows = [row[:1] + row[1 :: 1 + len(row) // 14] for row in rows]  # a sample, if there are many points
        return [Table(rows[0], rows[1:], f"Pump curve, fitted by {_FITS[self.fit]}")]


def _like(like: Reading, si: float) -> Quantity:
    return as_quantity(like, si / size(like.unit))


def _count(count: int) -> float:
    number = read(count, "number", "PumpCurve: count").si
    if number < 1 or number % 1:
        raise InputError(f"PumpCurve: count = {count} is not a number of pumps. Give a whole number from 1 up.")
    return number


def _volume_flow(value: object, where: str) -> Reading:
    flow = read(value, "flow", where)
    if flow.kind != "flow" or flow.si < 0:
        raise InputError(f"{where} = {flow} must be a volume flow of zero or more, such as '500 gpm'.")
    return flow


def _read_pairs(points: Iterable[tuple[Typed, Typed]]) -> list[tuple[Reading, Reading]]:
    advice = "Write them like [('0 gpm', '110 ft'), ('1000 gpm', '105 ft')], or use PumpCurve.read for a file."
    try:
        typed = [(flow, head) for flow, head in points]
    except (TypeError, ValueError):
        raise InputError(f"PumpCurve: points must be (flow, head) pairs. {advice}") from None
    pairs: dict[float, tuple[Reading, Reading]] = {}
    for number, pair in enumerate(typed, 1):
        where = f"PumpCurve: point {number}"
        flow, head = _volume_flow(pair[0], f"{where}, flow"), read(pair[1], "length", f"{where}, head")
        if head.si < 0:
            raise InputError(f"{where}, head = {head} is negative. Give heads of zero or more.")
        if pairs.setdefault(flow.si, (flow, head))[1].si != head.si:
            raise InputError(f"{where} gives a second head for the flow {flow}. Keep one of them.")
    if len(pairs) < 2:
        raise InputError(f"PumpCurve: a curve needs at least two points. {advice}")
    return [pairs[flow] for flow in sorted(pairs)]


def _pieces(flows: Sequence[float], heads: Sequence[float], fit: str) -> tuple[tuple[float, ...], ...]:
    if fit == "parabola":
        slope, a = np.polyfit(np.square(flows), heads, 1).tolist()
        if slope >= 0:
            raise InputError("PumpCurve: no falling parabola fits these points. Use fit='pchip'.")
        return ((0.0, 0.0, slope, 0.0, a),) * (len(flows) + 1)
    slopes = (np.diff(heads) / np.diff(flows)).tolist()
    inner: list[tuple[float, ...]]
    if fit == "linear":
        inner = [(q, 0.0, 0.0, slope, h) for q, slope, h in zip(flows, slopes, heads, strict=False)]
    else:
        from scipy.interpolate import PchipInterpolator

        inner = [(q, *cubic) for q, cubic in zip(flows, PchipInterpolator(flows, heads).c.T.tolist(), strict=False)]
    # The curve must go on falling past its last point, even if its last two points are level.
    last = min(slopes[-1], (heads[-1] - heads[0]) / (flows[-1] - flows[0])) if slopes[-1] >= 0 else slopes[-1]
    return ((flows[0], 0.0, 0.0, slopes[0], heads[0]), *inner, (flows[-1], 0.0, 0.0, last, heads[-1]))
