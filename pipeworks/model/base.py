"""What all elements share: reading their arguments, staying frozen, and holding a place for the unknown."""

import math
import numbers
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self, TypeAlias

from ..errors import InputError
from ..inputs.parse import Reading, Typed, read
from ..inputs.system import kind_of_role
from ..text import listing


@dataclass(frozen=True)
class Unknown:
    """The value to find. It may stand in several places, and be shifted or scaled: `h + "16 ft"`, `2 * D`."""

    name: str = "x"
    _scale: float = 1.0
    _offsets: tuple[tuple[float, Any], ...] = ()

    __array_ufunc__ = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"Unknown: the name {self.name!r} is not text. Write it like Unknown('D').")

    def __add__(self, offset: Typed) -> "Unknown":
        return self._shifted(1.0, offset)

    __radd__ = __add__

    def __sub__(self, offset: Typed) -> "Unknown":
        return self._shifted(-1.0, offset)

    def __rsub__(self, offset: Typed) -> "Unknown":
        return -self + offset

    def __neg__(self) -> "Unknown":
        return self * -1

    def __mul__(self, factor: float) -> "Unknown":
        if not isinstance(factor, numbers.Real) or not 1e-12 < abs(factor) < 1e12:
            raise InputError(f"Unknown {self.name!r} can be scaled only by a plain number other than 0, as in 2 * D.")
        offsets = tuple((weight * factor, value) for weight, value in self._offsets)
        return replace(self, _scale=self._scale * factor, _offsets=offsets)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> "Unknown":
        return self * (1 / divisor if isinstance(divisor, numbers.Real) and divisor else 0)

    def _shifted(self, sign: float, offset: object) -> "Unknown":
        if isinstance(offset, Unknown):
            raise InputError(f"Unknowns cannot be added together. Add a value, as in {self.name} + '16 ft'.")
        return replace(self, _offsets=(*self._offsets, (sign, offset)))

    def __repr__(self) -> str:
        scale = "" if self._scale == 1 else f"{self._scale:g} * "
        return f"{scale}Unknown({self.name!r})" + "".join(f" + {w:g} * {value!r}" for w, value in self._offsets)


Value: TypeAlias = "Typed | Unknown"


class Slot(NamedTuple):
    """A place that holds `scale` × the unknown + `offset`, in SI."""

    name: str
    scale: float
    offset: float
    role: str
    bound: str

    def at(self, value: float) -> float:
        return self.scale * value + self.offset

    @property
    def plain(self) -> bool:
        return self.scale == 1 and self.offset == 0


ANY, POSITIVE, NOT_NEGATIVE = "", "greater than zero", "zero or more"


class Described:
    """A frozen record of typed values. A field that holds the unknown is NaN until `filled`."""

    name: str
    typed: dict[str, tuple[str, Reading]]  # field: (role, what was typed)
    slots: dict[str, Slot]

    def __init__(self, name: object = None) -> None:
        if isinstance(name, int) and not isinstance(name, bool):
            name = str(name)
        if name is not None and (not isinstance(name, str) or not name.strip()):
            raise InputError(f"{type(self).__name__}: the name {name!r} is not text. Put a name in quotes, like 'A'.")
        self._set(name=" ".join((name or "").split()), typed={}, slots={})

    @property
    def label(self) -> str:
        return f"{type(self).__name__} {self.name!r}" if self.name else type(self).__name__

    def _set(self, **fields: object) -> None:
        self.__dict__.update(fields)

    def __setattr__(self, field: str, value: object) -> None:
        raise AttributeError(f"A {type(self).__name__} cannot be changed. Make a new one with the {field} you want.")

    def _read(self, field: str, value: object, role: str, bound: str = ANY, *, unknown: bool = True) -> float:
        where, kind = f"{self.label}: {field}", kind_of_role(role)
        if isinstance(value, Unknown):
            if not unknown:
                raise InputError(
                    f"{where} cannot be the Unknown; give it a value. An Unknown can be a length, diameter, "
                    "roughness, elevation, pressure, K, f, head or power."
                )
            offsets = [(weight, read(offset, kind, where)) for weight, offset in value._offsets]
            if any(reading.datum == "a" for _, reading in offsets):
                raise InputError(f"{where}: what is added to an Unknown is a difference, so leave out 'abs'.")
            self.slots[field] = Slot(value.name, value._scale, sum(w * r.si for w, r in offsets), role, bound)
            if offsets:
                self.typed[field] = role, offsets[0][1]
            si = math.nan
        else:
            reading = read(value, kind, where)
            si = reading.si
            if (bound and si < 0) or (bound == POSITIVE and si == 0):
                sign = "negative" if si else "zero"
                raise InputError(f"{where} = {reading} is {sign}. Give a value that is {bound}.")
            if bound and 0 < si < 1e-20:
                raise InputError(f"{where} = {reading} is too small to be real. Check its exponent and unit.")
            self.typed[field] = role, reading
        self.__dict__[field] = si
        return si

    def _one_of(self, **choices: object) -> str:
        given = [field for field, value in choices.items() if value is not None]
        if len(given) != 1:
            found = f"{listing(given)} were given together" if given else "none was given"
            raise InputError(f"{self.label}: give exactly one of {listing((f'{c}=' for c in choices), 'or')}; {found}.")
        return given[0]

    def changed(self, **fields: object) -> Self:
        """An unchecked copy with other SI values."""
        copy = object.__new__(type(self))
        copy.__dict__.update(self.__dict__, **fields)
        return copy

    def filled(self, value: float) -> Self:
        """A copy with the unknown set to `value`."""
        return self.changed(**{field: slot.at(value) for field, slot in self.slots.items()}) if self.slots else self

    def given(self, field: str) -> str:
        """A field as the problem states it: '6 in', or 'h + 16 ft'."""
        slot = self.slots.get(field)
        if slot is None:
            return str(self.typed[field][1])
        if slot.plain:
            return "?"
        text = slot.name if slot.scale == 1 else f"{slot.scale:.4g} {slot.name}"
        if slot.offset:
            like = self.typed[field][1]
            offset = like._replace(
                magnitude=abs(slot.offset * like.magnitude / like.si) if like.si else abs(slot.offset)
            )
            text += f" {'+' if slot.offset > 0 else '-'} {offset}"
        return text

    def givens(self) -> Iterator[tuple[str, str]]:
        for field in self.__dict__:
            if field in self.typed or field in self.slots:
                yield field, self.given(field)

    def __repr__(self) -> str:
        fields = [f"name={self.name!r}"] * bool(self.name) + [f"{field}={text!r}" for field, text in self.givens()]
        return f"{type(self).__name__}({', '.join(fields)})"
