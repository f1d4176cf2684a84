"""What a Pipeline and a Network share: a fluid, gravity, the atmosphere, and units for the results."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ..errors import InputError
from ..inputs.parse import Reading
from ..inputs.properties import ATMOSPHERE
from ..inputs.system import Units
from ..text import Table, Tabular
from .base import POSITIVE, Described
from .fluid import Fluid, read_absolute
from .losses import Conduit, Fitting
from .machines import Machine
from .places import Place

_SYMBOLS = {
    "elevation": "z",
    "pressure": "p",
    "length": "L",
    "diameter": "D",
    "roughness": "ε",
    "hazen_williams": "C",
    "alpha": "α",
    "efficiency": "η",
    "npsh": "NPSH",
}


class Problem(Tabular, Described):
    fluid: Fluid
    g: float = 9.80665
    atmosphere: float = ATMOSPHERE
    units: Units
    mistaken: bool = False  # set by the answer check: a student may well hand in a negative power or length

    def __init__(self, fluid: Fluid | None, g: object, atmosphere: object) -> None:
        Described.__init__(self)
        if not isinstance(fluid, Fluid):
            found = "is missing" if fluid is None else "is not a Fluid"
            raise InputError(f"{self.label}: fluid {found}. Write fluid=pw.water('20 °C'), or fluid=pw.Fluid(...).")
        self._set(fluid=fluid)
        if g is not None:
            self._read("g", g, "acceleration", POSITIVE, unknown=False)
        if atmosphere is not None:
            read_absolute(self, "atmosphere", atmosphere)

    @property
    def gamma(self) -> float:
        return self.fluid.weight(self.g)

    @property
    def nu(self) -> float | None:
        return self.fluid.kinematic(self.g)

    def by_volume(self, flow: Reading) -> float:
        """A flow that may have been typed by mass."""
        return flow.si * self.g / self.gamma if flow.kind == "mass_flow" else flow.si

    def volume_flow(self, owner: Described, field: str) -> float:
        return self.by_volume(owner.typed[field][1])

    def _admit(self, elements: Sequence[Described]) -> None:
        """The checks on all elements together. It also settles the units of the results."""
        self._set(units=Units(self._typed(elements)))
        names = Counter(e.name for e in elements if e.name and not isinstance(e, Fitting))
        for name, count in names.items():
            if count > 1:
                raise InputError(f"{self.label}: the name {name!r} is used {count} times. Give each a name of its own.")
        for number, pipe in enumerate((e for e in elements if isinstance(e, Conduit)), 1):
            if pipe.roughness is not None and self.fluid.viscosity is None:
                raise InputError(
                    f"{pipe.label if pipe.name else f'Pipe {number}'} needs a Reynolds number to find f, but the fluid "
                    "has no viscosity. Give the Fluid viscosity=, or give the pipe a fixed f=."
                )
        for place in elements:
            if isinstance(place, Place) and place.gauge(self.atmosphere) < -self.atmosphere:
                raise InputError(
                    f"{place.label}: pressure = {place.given('pressure')} is below a perfect vacuum. "
                    "Check its sign and unit, and whether it is gauge or absolute."
                )

    def _typed(self, elements: Sequence[Described]) -> Iterator[tuple[str, Reading]]:
        yield from (typed for field, typed in self.typed.items() if field != "atmosphere")
        for element in elements:
            yield from element.typed.values()
            if isinstance(element, Machine) and element.curve:
                yield "flow", element.curve._flow_like
                yield "head", element.curve._head_like

    def _describe(self, element: Described) -> str:
        parts = [f"{_SYMBOLS.get(field, field)} = {text}" for field, text in element.givens()]
        if isinstance(element, Conduit) and element.material:
            parts.append(
                f"{element.material} (ε = {self.units.show(element.roughness or 0, 'roughness', 3, trim=True)})"
            )
        if isinstance(element, Machine) and element.curve:
            parts.append("head from its curve")
        if isinstance(element, Fitting) and element.sudden:
            parts.append("K from the two areas")
        return ", ".join(parts)

    def _fluid_rows(self) -> list[tuple[str, str]]:
        show = self.units.show_base
        parts = [f"γ = {show(self.gamma, 'specific_weight', 4)}"]
        if not self.fluid.name:  # properties as typed, where they had to be converted
            typed = [(field, text) for field, text in self.fluid.givens() if field != "vapor_pressure"]
            stated = [
                f"{field.replace('_', ' ')} = {text}"
                for field, text in typed
                if text not in (show(self.gamma, "specific_weight", 6), show(self.nu or 0, "viscosity", 6))
            ]
            parts[0] = f"{', '.join(stated)}, so {parts[0]}" if stated else parts[0]
        if self.nu:
            parts.append(f"ν = {show(self.nu, 'viscosity', 4)}")
        if self.fluid.vapor_pressure is not None:
            parts.append(f"vapour pressure = {self.units.show(self.fluid.vapor_pressure, 'pressure', 3)} abs")
        return [(self.fluid.name or "fluid", ", ".join(parts)), ("gravity", f"g = {show(self.g, 'acceleration', 6)}")]

    def _givens(self, rows: Iterable[tuple[str, str]], elements: Iterable[Described] = ()) -> list[Table]:
        curves = dict.fromkeys(e.curve for e in elements if isinstance(e, Machine) and e.curve)
        return [Table(("element", "given"), [*rows, *self._fluid_rows()]), *(c._tables()[0] for c in curves)]


def title(element: Described, number: int | None = None) -> str:
    """'pipe 2', 'point A', 'globe valve': how tables and pictures name an element."""
    kind = type(element).__name__.lower()
    if isinstance(element, Fitting):
        return element.name or kind
    if kind in element.name.lower():
        return element.name
    return f"{kind} {element.name or number or ''}".strip()


def how_many(element: Described) -> str:
    """' × 3' to follow the name of a fitting that stands for several."""
    return f" × {element.count}" if isinstance(element, Fitting) and element.count != 1 else ""


class Titles:
    """Titles in order of asking, with unnamed pipes, pumps and turbines numbered where there are several."""

    def __init__(self, elements: Iterable[Described]) -> None:
        self._total = Counter(map(self._family, elements))
        self._seen: Counter[type | None] = Counter()

    @staticmethod
    def _family(element: Described) -> type | None:
        return Conduit if isinstance(element, Conduit) else type(element) if isinstance(element, Machine) else None

    def __call__(self, element: Described) -> str:
        family = self._family(element)
        self._seen[family] += 1
        return title(element, self._seen[family] if family and self._total[family] > 1 else None)
