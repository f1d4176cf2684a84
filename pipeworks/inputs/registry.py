"""The pint registry, and the kinds of quantity that a problem is made of."""

from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import pint

Quantity: TypeAlias = "pint.Quantity[Any]"

registry: Any = pint.UnitRegistry(on_redefinition="ignore")
registry.formatter.default_format = ".5g~P"
for _definition in (
    "cfs = foot ** 3 / second",
    "cfm = foot ** 3 / minute",
    "gpm = gallon / minute",
    "mgd = 1e6 * gallon / day",
    "igpm = imperial_gallon / minute",
    "imgd = 1e6 * imperial_gallon / day",
    "psf = force_pound / foot ** 2",
    "pcf = force_pound / foot ** 3",
    "barrel = 42 * gallon = bbl",  # pint's own barrel holds 31.5 gallons
    "liter = decimeter ** 3 = L = l = litre",
    "meter_H2O = 9806.65 * pascal = mH2O",  # these five are not in pint 0.24
    "foot_H2O = 0.3048 * meter_H2O = ftH2O",
    "inch_H2O = 0.0254 * meter_H2O = inH2O",
    "meter_Hg = 13595.1 * 9.80665 * pascal = mHg",
    "foot_Hg = 0.3048 * meter_Hg = ftHg",
    "absolute = 1 = abs",  # a factor that marks a pressure as absolute
):
    registry.define(_definition)


class Kind(NamedTuple):
    si: str
    us: str  # the consistent foot-pound-second unit
    examples: str


KINDS = {
    "length": Kind("m", "ft", "'6 in' or '0.15 m'"),
    "flow": Kind("m**3/s", "ft**3/s", "'2 cfs' or '5 L/s'"),
    "velocity": Kind("m/s", "ft/s", "'5 ft/s' or '1.5 m/s'"),
    "pressure": Kind("Pa", "lbf/ft**2", "'60 psi' or '200 kPa'"),
    "temperature": Kind("K", "degR", "'60 °F' or '20 °C'"),
    "viscosity": Kind("m**2/s", "ft**2/s", "'1.2e-5 ft^2/s' or '1e-3 Pa s'"),
    "density": Kind("kg/m**3", "slug/ft**3", "'1.94 slug/ft^3' or '998 kg/m^3'"),
    "specific_weight": Kind("N/m**3", "lbf/ft**3", "'62.4 lb/ft^3' or '9.81 kN/m^3'"),
    "power": Kind("W", "ft*lbf/s", "'50 hp' or '2 kW'"),
    "acceleration": Kind("m/s**2", "ft/s**2", "'32.2 ft/s^2' or '9.81 m/s^2'"),
    "mass_flow": Kind("kg/s", "slug/s", "'3 kg/s'"),
    "dynamic_viscosity": Kind("Pa*s", "lbf*s/ft**2", "'1e-3 Pa s'"),
    "area": Kind("m**2", "ft**2", "'2 ft^2' or '50 cm^2'"),
    "specific_energy": Kind("J/kg", "ft*lbf/slug", "'120 J/kg' or '40 ft lbf/lbm'"),
    "number": Kind("", "", "0.5"),
}
# A kind on the left may be typed in the units of the kind on the right too.
ALSO = {"flow": "mass_flow", "viscosity": "dynamic_viscosity"}


@lru_cache(maxsize=512)
def unit(name: str) -> Any:
    return registry.Unit(name)


@lru_cache(maxsize=512)
def kind_of(name: str) -> str | None:
    dimension = unit(name).dimensionality
    return next((kind for kind, units in KINDS.items() if unit(units.si).dimensionality == dimension), None)


@lru_cache(maxsize=512)
def size(name: str) -> float:
    """One of this unit, in SI."""
    return float(registry.Quantity(1.0, unit(name)).to_base_units().magnitude)


@lru_cache(maxsize=512)
def symbol(name: str) -> str:
    return f"{unit(name):~P}"
