"""Pumps and turbines."""

from ..errors import InputError
from .base import NOT_NEGATIVE, POSITIVE, Described, Value
from .curve import PumpCurve


class Machine(Described):
    head: float | None = None
    power: float | None = None
    curve: PumpCurve | None = None
    efficiency: float = 1.0
    sign: int  # +1 if it gives the fluid head, -1 if it takes head

    def _read_duty(self, head: object, power: object, efficiency: object) -> None:
        if head is not None:
            self._read("head", head, "head", NOT_NEGATIVE)
        if power is not None:
            self._read("power", power, "power", NOT_NEGATIVE)
        if efficiency != 1 and self._read("efficiency", efficiency, "number", POSITIVE, unknown=False) > 1:
            raise InputError(f"{self.label}: efficiency = {efficiency} is above 1. For 75%, write 0.75 or '75%'.")

    def head_at(self, flow: float, gamma: float) -> float:
        if self.curve is not None:
            return self.curve._head(flow)
        if self.power is not None:
            return self.power * self.efficiency**self.sign / (gamma * flow)
        return self.head or 0.0

    def shaft_power(self, flow: float, gamma: float) -> float:
        return gamma * flow * self.head_at(flow, gamma) / self.efficiency**self.sign


class Pump(Machine):
    """A pump with one of `head`, `power` (at the shaft) or `curve`."""

    sign = 1

    def __init__(
        self,
        head: "Value | None" = None,
        *,
        power: "Value | None" = None,
        curve: PumpCurve | None = None,
        efficiency: float | str = 1,
        name: str | None = None,
    ) -> None:
        super().__init__(name)
        self._one_of(head=head, power=power, curve=curve)
        if curve is not None and not isinstance(curve, PumpCurve):
            raise InputError(f"{self.label}: curve must be a PumpCurve(points), or PumpCurve.read(path) for a file.")
        self._set(curve=curve)
        self._read_duty(head, power, efficiency)


class Turbine(Machine):
    """A turbine with one of `head` or `power` (at the shaft)."""

    sign = -1

    def __init__(
        self,
        head: "Value | None" = None,
        *,
        power: "Value | None" = None,
        efficiency: float | str = 1,
        name: str | None = None,
    ) -> None:
        super().__init__(name)
        self._one_of(head=head, power=power)
        self._read_duty(head, power, efficiency)
