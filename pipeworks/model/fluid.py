"""Fluids: by their properties, or water and air by temperature."""

from functools import lru_cache

from ..errors import InputError
from ..inputs.parse import Typed, read
from ..inputs.properties import of_air, of_water
from .base import NOT_NEGATIVE, POSITIVE, Described

_FREEZING = 273.15


class Fluid(Described):
    """A fluid with one of `density`, `specific_weight` or `specific_gravity` (relative to 1000 kg/m³).

    The unit of `viscosity` tells dynamic from kinematic; leave it out if no pipe needs Re.
    `vapor_pressure` is absolute, and lets a solution warn of cavitation and report NPSH.
    """

    density: float | None = None
    specific_weight: float | None = None
    specific_gravity: float | None = None
    viscosity: float | None = None
    vapor_pressure: float | None = None

    def __init__(
        self,
        *,
        density: "Typed | None" = None,
        specific_weight: "Typed | None" = None,
        specific_gravity: float | None = None,
        viscosity: "Typed | None" = None,
        vapor_pressure: "Typed | None" = None,
        name: str | None = None,
    ) -> None:
        super().__init__(name)
        weights = {"density": density, "specific_weight": specific_weight, "specific_gravity": specific_gravity}
        field = self._one_of(**weights)
        self._read(field, weights[field], "number" if field == "specific_gravity" else field, POSITIVE, unknown=False)
        if viscosity is not None:
            self._read("viscosity", viscosity, "viscosity", POSITIVE, unknown=False)
        if vapor_pressure is not None:
            read_absolute(self, "vapor_pressure", vapor_pressure)

    def weight(self, g: float) -> float:
        """γ. A specific weight is used as given, whatever the problem's g."""
        return self.specific_weight or g * (self.density or 1000 * (self.specific_gravity or 0))

    def kinematic(self, g: float) -> float | None:
        """ν, if there is a viscosity."""
        if self.viscosity and self.typed["viscosity"][1].kind == "dynamic_viscosity":
            return self.viscosity * g / self.weight(g)
        return self.viscosity


def read_absolute(owner: Described, field: str, value: object) -> None:
    owner._read(field, value, "pressure", NOT_NEGATIVE, unknown=False)
    if owner.typed[field][1].datum == "g":
        raise InputError(f"{owner.label}: {field} = {value!r} is typed as gauge. Give the absolute pressure.")


def _kelvin(temperature: Typed, name: str, low: float, high: float, state: str) -> tuple[float, str]:
    reading = read(temperature, "temperature", f"{name}: temperature")
    if not low - 1e-9 <= reading.si - _FREEZING <= high + 1e-9:
        raise InputError(
            f"{name}: temperature = {reading} is outside {low:g} to {high:g} °C ({low * 1.8 + 32:g} to "
            f"{high * 1.8 + 32:g} °F), {state}. Check the unit, or give the properties with Fluid(...)."
        )
    return reading.si, f"{name} at {reading}"


@lru_cache(maxsize=256)
def _water(kelvin: float, name: str) -> Fluid:
    density, viscosity, vapor = of_water(kelvin)
    return Fluid(density=f"{density} kg/m^3", viscosity=f"{viscosity} Pa s", vapor_pressure=f"{vapor} Pa", name=name)


def water(temperature: Typed = "20 °C") -> Fluid:
    """Liquid water from 0 to 100 °C, by the IAPWS formulations, with its vapour pressure."""
    return _water(*_kelvin(temperature, "water", 0, 100, "where water is liquid"))


def air(temperature: Typed = "20 °C") -> Fluid:
    """Dry air at one standard atmosphere, from -100 to 1000 °C, by Lemmon's formulations."""
    kelvin, name = _kelvin(temperature, "air", -100, 1000, "the range offered")
    density, viscosity, _ = of_air(kelvin)
    return Fluid(density=f"{density} kg/m^3", viscosity=f"{viscosity} Pa s", name=name)
