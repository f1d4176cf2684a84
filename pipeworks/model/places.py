"""Places: where a problem states an elevation."""

from ..errors import InputError
from ..inputs.parse import Typed
from .base import NOT_NEGATIVE, POSITIVE, Described, Value


class Place(Described):
    elevation: float
    pressure: float | None = None  # as typed: see `gauge`
    alpha: float = 1.0
    npsh: float | None = None
    diameter: float | None = None

    def _read_alpha(self, alpha: float) -> None:
        if alpha != 1:
            self._read("alpha", alpha, "number", NOT_NEGATIVE, unknown=False)

    @property
    def absolute(self) -> bool:
        return "pressure" in self.typed and self.typed["pressure"][1].datum == "a"

    def gauge(self, atmosphere: float) -> float:
        return (self.pressure or 0.0) - (atmosphere if self.absolute else 0.0)


class Reservoir(Place):
    """A free surface, where V = 0. Give a `pressure` for a closed tank."""

    def __init__(self, elevation: "Value | None" = None, pressure: Value = 0, *, name: str | None = None) -> None:
        super().__init__(name)
        self._read("elevation", elevation, "head")
        if self._read("pressure", pressure, "pressure") == 0 and not self.absolute:
            del self.typed["pressure"]


class Jet(Place):
    """A free outlet, where p = 0 and the velocity head leaves with the fluid.

    Give a `diameter` for a nozzle. `upward` only changes the pictures: they show how high the jet rises.
    """

    upward: bool

    def __init__(
        self,
        elevation: "Value | None" = None,
        diameter: "Value | None" = None,
        alpha: float = 1,
        *,
        upward: bool = False,
        name: str | None = None,
    ) -> None:
        super().__init__(name)
        self._read("elevation", elevation, "head")
        if diameter is not None:
            self._read("diameter", diameter, "diameter", POSITIVE)
        self._read_alpha(alpha)
        self._set(upward=upward)


class Point(Place):
    """A named section, with the velocity of the nearest pipe.

    At an end of the line it needs a `pressure`, or the `npsh` that a pump there requires.
    Inside the line its pressure is a result, and an `npsh` is compared with what is available.
    """

    def __init__(
        self,
        name: str | None = None,
        elevation: "Value | None" = None,
        pressure: "Value | None" = None,
        npsh: "Value | None" = None,
        alpha: float = 1,
    ) -> None:
        super().__init__(name)
        if not self.name:
            raise InputError("Point: the name is missing. Write it like Point('A', elevation='5 m').")
        self._read("elevation", elevation, "head")
        if pressure is not None and npsh is not None:
            raise InputError(f"{self.label}: give pressure= or npsh=, not both, since each fixes the other.")
        if pressure is not None:
            self._read("pressure", pressure, "pressure")
        if npsh is not None:
            self._read("npsh", npsh, "head", NOT_NEGATIVE)
        self._read_alpha(alpha)


class Junction(Place):
    """A node of a network. `demand` is the flow drawn off there; a negative demand is a supply."""

    demand: float

    def __init__(self, elevation: Typed = 0, demand: Typed = 0) -> None:
        super().__init__()
        self._read("elevation", elevation, "head", unknown=False)
        self._read("demand", demand, "flow", unknown=False)
