"""Pipes, ducts and fittings, and the laws of their head loss.

The laws take floats or arrays, so that pipelines, parallel branches and networks all use the same ones.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from ..errors import InputError
from ..friction import Array, darcy, rectangle_laminar_constant
from ..inputs.tables import CONTRACTION, EXPANSION, FITTINGS, MATERIALS, find
from ..text import suggestion
from .base import NOT_NEGATIVE, POSITIVE, Described, Value

N = TypeVar("N", float, Array)

HAZEN_POWER = 1.852
HAZEN_BORE_POWER = 4.871
HAZEN_US = 4.727  # EPANET's constant, for feet and cfs
HAZEN_SI = HAZEN_US * 0.3048 ** (HAZEN_BORE_POWER - 3 * HAZEN_POWER)


def head_loss(coefficient: N, velocity: N, g: float) -> N:
    """`coefficient` velocity heads, with the sign of the flow: the coefficient is f L/D or K."""
    return coefficient * velocity * abs(velocity) / (2 * g)


def hazen_williams_f(c: N, speed: N, diameter: N, g: float) -> N:
    """The Darcy f that gives the Hazen-Williams loss."""
    flow = speed * math.pi * diameter**2 / 4
    slope = HAZEN_SI * (flow / c) ** HAZEN_POWER / diameter**HAZEN_BORE_POWER
    f: N = slope * 2 * g * diameter / speed**2
    return f


class Conduit(Described):
    """What a Pipe and a Duct share."""

    length: float
    roughness: float | None = None
    f: float | None = None
    hazen_williams: float | None = None
    material: str = ""
    # The answer check replaces this to solve the problem the way a mistaken student would.
    chart: Callable[[float, float, float], float] = staticmethod(darcy)

    @property
    def bore(self) -> float:
        """The hydraulic diameter."""
        raise NotImplementedError

    @property
    def area(self) -> float:
        raise NotImplementedError

    @property
    def laminar_constant(self) -> float:
        return 64.0

    def _read_friction(self, roughness: object, material: object, f: object, hazen_williams: object) -> None:
        law = self._one_of(roughness=roughness, material=material, f=f, hazen_williams=hazen_williams)
        if law == "f":
            self._read("f", f, "number", NOT_NEGATIVE)
        elif law == "hazen_williams":
            self._read("hazen_williams", hazen_williams, "number", POSITIVE, unknown=False)
        elif law == "roughness":
            self._read("roughness", roughness, "roughness", NOT_NEGATIVE)
        elif known := _material(str(material)):
            self._set(material=known, roughness=MATERIALS[known][0] * 0.3048)
        else:
            raise InputError(
                f"{self.label}: material = {material!r} is not in the table.{suggestion(str(material), MATERIALS)} "
                "pw.materials() shows the table, or give roughness= instead."
            )
        if self.roughness is not None and self.roughness >= self.bore / 2:
            what = f"the roughness of {self.material}" if self.material else f"roughness = {self.given('roughness')}"
            raise InputError(
                f"{self.label}: {what} would fill the bore (ε/D = {self.roughness / self.bore:.3g}). "
                "Check the units of the roughness and the diameter: metres for millimetres is the usual slip."
            )

    def friction(self, speed: float, nu: float | None, g: float) -> float:
        """Darcy's f at this speed."""
        if self.f is not None:
            return self.f
        if self.hazen_williams is not None:
            return hazen_williams_f(self.hazen_williams, speed, self.bore, g)
        assert self.roughness is not None and nu is not None
        bore = self.bore
        return self.chart(speed * bore / nu, self.roughness / bore, self.laminar_constant)


class Pipe(Conduit):
    """A round pipe, with exactly one of `roughness`, `material`, `f` (Darcy's, fixed) or `hazen_williams` (C).

    A length or an f of 0 serves a problem that neglects friction.
    """

    diameter: float

    def __init__(
        self,
        length: "Value | None" = None,
        diameter: "Value | None" = None,
        name: str | None = None,
        *,
        roughness: "Value | None" = None,
        material: str | None = None,
        f: "Value | None" = None,
        hazen_williams: float | None = None,
    ) -> None:
        super().__init__(name)
        self._read("length", length, "length", NOT_NEGATIVE)
        self._read("diameter", diameter, "diameter", POSITIVE)
        self._read_friction(roughness, material, f, hazen_williams)

    @property
    def bore(self) -> float:
        return self.diameter

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4


class Duct(Conduit):
    """A rectangular duct: the hydraulic diameter serves for friction, and the true area for velocity."""

    width: float
    height: float

    def __init__(
        self,
        length: "Value | None" = None,
        width: "Value | None" = None,
        height: "Value | None" = None,
        name: str | None = None,
        *,
        roughness: "Value | None" = None,
        material: str | None = None,
        f: "Value | None" = None,
        hazen_williams: float | None = None,
    ) -> None:
        super().__init__(name)
        self._read("length", length, "length", NOT_NEGATIVE)
        self._read("width", width, "diameter", POSITIVE)
        self._read("height", height, "diameter", POSITIVE)
        self._read_friction(roughness, material, f, hazen_williams)

    @property
    def bore(self) -> float:
        return 2 * self.width * self.height / (self.width + self.height)

    @property
    def area(self) -> float:
        return self.width * self.height

    @property
    def laminar_constant(self) -> float:
        return _rectangle(min(self.width, self.height) / max(self.width, self.height))


_rectangle = lru_cache(maxsize=64)(rectangle_laminar_constant)


@lru_cache(maxsize=256)
def _material(name: str) -> str | None:
    return find(name, MATERIALS)


@lru_cache(maxsize=256)
def _fitting(name: str) -> str | None:
    return find(name, FITTINGS | {EXPANSION: 0, CONTRACTION: 0})


class Fitting(Described):
    """A minor loss of `count` × K velocity heads. K comes from the table (`pw.fittings()`) unless given.

    It takes the velocity of the smaller pipe beside it, unless `diameter` says otherwise.
    """

    K: float
    count: int
    diameter: float | None = None
    sudden: str = ""  # EXPANSION or CONTRACTION, if K follows from the pipes on either side

    def __init__(
        self, name: str | None = None, K: "Value | None" = None, count: int = 1, diameter: "Value | None" = None
    ) -> None:
        if isinstance(name, int | float):
            raise InputError(f"Fitting: the first argument is a name. For a loss coefficient, write Fitting(K={name}).")
        super().__init__(name)
        if K is not None:
            self._read("K", K, "number", NOT_NEGATIVE)
        elif not self.name:
            raise InputError("Fitting: give a name from pw.fittings(), or K=, as in Fitting('valve', K=2).")
        elif (known := _fitting(self.name)) is None:
            raise InputError(
                f"{self.label} is not in the table.{suggestion(self.name, [*FITTINGS, EXPANSION, CONTRACTION])} "
                "pw.fittings() shows the table, or give K= yourself."
            )
        elif known in FITTINGS:
            self._read("K", FITTINGS[known], "number")
        elif diameter is not None:
            raise InputError(f"{self.label} takes its diameters from the pipes on either side. Leave out diameter=.")
        else:
            self._set(K=math.nan, sudden=known)
        number = self._read("count", count, "number", NOT_NEGATIVE, unknown=False)
        if number % 1:
            raise InputError(f"{self.label}: count = {count} is not a whole number. Give how many there are.")
        self._set(count=int(number))
        if number == 1:
            del self.typed["count"]
        if diameter is not None:
            self._read("diameter", diameter, "diameter", POSITIVE)

    def sudden_K(self, upstream: float, downstream: float) -> float:
        """K between these two areas, on the velocity in the smaller."""
        return (1 - upstream / downstream) ** 2 if upstream < downstream else 0.5 * (1 - downstream / upstream)
