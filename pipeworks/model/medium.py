"""The fluid and its surroundings, in SI."""

import math
from typing import NamedTuple

from .base import Given


class Medium(NamedTuple):
    g: float
    gamma: float
    nu: float | None  # None if the fluid has no viscosity
    atmosphere: float
    vapor_pressure: float | None

    @property
    def density(self) -> float:
        return self.gamma / self.g

    @property
    def is_gas(self) -> bool:
        return self.density < 150

    def per(self, kind: str, role: str) -> float:
        """What turns a quantity of this kind into one for this role: a mass flow, or a head typed as a pressure."""
        if kind == "mass_flow":
            return 1 / self.density
        if role not in ("head", "pressure"):
            return 1.0
        metres = {"length": 1.0, "pressure": 1 / self.gamma, "specific_energy": 1 / self.g}[kind]
        if role == "head":
            return metres
        return 1.0 if kind == "pressure" else metres * self.gamma

    def value(self, given: Given, x: float = math.nan) -> float:
        """A given as the energy equation takes it: a flow by volume, a head as a height, a pressure as gauge."""
        return given.at(x) * self.per(given.kind, given.role) - (self.atmosphere if given.absolute else 0.0)
