"""The properties of water and air, in SI."""

from typing import NamedTuple

ATMOSPHERE = 101_325.0


class Properties(NamedTuple):
    density: float
    viscosity: float  # dynamic
    vapor_pressure: float | None = None


def of_water(kelvin: float) -> Properties:
    """By the IAPWS formulations."""
    from chemicals.iapws import iapws95_Psat, iapws95_rho
    from chemicals.viscosity import mu_IAPWS

    vapor = iapws95_Psat(kelvin)
    # Water boils at 99.97 °C under one atmosphere, so the pressure is held just above the vapour's.
    density = iapws95_rho(kelvin, max(ATMOSPHERE, 1.001 * vapor))
    return Properties(density, mu_IAPWS(kelvin, density), vapor)


def of_air(kelvin: float, pascals: float = ATMOSPHERE) -> Properties:
    """Dry air at an absolute pressure, by Lemmon's formulations."""
    from chemicals.air import lemmon2000_air_MW, lemmon2000_rho
    from chemicals.viscosity import mu_air_lemmon

    molar = lemmon2000_rho(kelvin, pascals)
    return Properties(molar * lemmon2000_air_MW / 1000, mu_air_lemmon(kelvin, molar))
