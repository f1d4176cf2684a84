"""Roughness by material, K by fitting, and standard pipe sizes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import InputError, NoSolution
from ..text import Table, figures, listing, suggestion
from .parse import Typed, read
from .registry import Quantity, registry

_MOODY = "Moody (1944)"
_MUNSON = "Munson, Young and Okiishi"

# name: (roughness in feet, source)
MATERIALS = {
    "smooth": (0.0, "by definition"),
    **dict.fromkeys(("plastic", "PVC", "glass"), (0.0, f"{_MUNSON}, Table 8.1")),
    "drawn tubing": (0.000005, _MOODY),
    **dict.fromkeys(("copper", "brass"), (0.000005, f"{_MOODY}, as drawn tubing")),
    **dict.fromkeys(("commercial steel", "wrought iron"), (0.00015, _MOODY)),
    "asphalted cast iron": (0.0004, _MOODY),
    "galvanized iron": (0.0005, _MOODY),
    "cast iron": (0.00085, _MOODY),
    "wood stave": (0.0018, f"{_MOODY} gives 0.0006 to 0.003 ft"),
    "smooth concrete": (0.001, f"{_MOODY}, low end for concrete"),
    "concrete": (0.004, f"{_MOODY} gives 0.001 to 0.01 ft"),
    "rough concrete": (0.01, f"{_MOODY}, high end for concrete"),
    "riveted steel": (0.01, f"{_MOODY} gives 0.003 to 0.03 ft"),
}

EXPANSION, CONTRACTION = "sudden expansion", "sudden contraction"
_ENDS = {
    "reentrant entrance": 0.8,
    "sharp entrance": 0.5,
    "slightly rounded entrance": 0.2,
    "well-rounded entrance": 0.04,
    "exit": 1.0,
}
_COMPONENTS = {
    "flanged elbow": 0.3,
    "threaded elbow": 1.5,
    "flanged long-radius elbow": 0.2,
    "threaded long-radius elbow": 0.7,
    "flanged 45° elbow": 0.2,
    "threaded 45° elbow": 0.4,
    "flanged return bend": 0.2,
    "threaded return bend": 1.5,
    "flanged tee, line flow": 0.2,
    "threaded tee, line flow": 0.9,
    "flanged tee, branch flow": 1.0,
    "threaded tee, branch flow": 2.0,
    "threaded union": 0.08,
    "globe valve": 10.0,
    "angle valve": 2.0,
    "gate valve": 0.15,
    "gate valve, 1/4 closed": 0.26,
    "gate valve, 1/2 closed": 2.1,
    "gate valve, 3/4 closed": 17.0,
    "swing check valve": 2.0,
    "ball valve": 0.05,
    "ball valve, 1/3 closed": 5.5,
    "ball valve, 2/3 closed": 210.0,
}
FITTINGS = _ENDS | _COMPONENTS
_OTHER_NAMES = {
    "galvanized": "galvanized iron",
    "galvanized steel": "galvanized iron",
    "galvanised iron": "galvanized iron",
    "steel": "commercial steel",
    "sharp-edged entrance": "sharp entrance",
    "square-edged entrance": "sharp entrance",
    "sudden enlargement": EXPANSION,
}


def _key(name: str) -> str:
    return re.sub(r"[\s_,°-]", "", name.casefold())


def find(name: str, table: Mapping[str, object]) -> str | None:
    """The table's own spelling of `name`, whatever its case and spacing."""
    spellings = {known: known for known in table} | {a: known for a, known in _OTHER_NAMES.items() if known in table}
    key = _key(name)
    return next((known for spelling, known in spellings.items() if _key(spelling) == key), None)


def materials() -> Table:
    """The names that `Pipe(material=...)` knows, with the roughness of new pipe and its source."""
    rows = [
        (name, f"{feet:f}".rstrip("0").rstrip("."), figures(feet * 304.8, 2, trim=True), source)
        for name, (feet, source) in MATERIALS.items()
    ]
    note = "Where the source gives a range, the value is a choice within it. If your book differs, give roughness=."
    return Table(("material", "ε (ft)", "ε (mm)", "source"), rows, notes=[note])


def fittings() -> Table:
    """The names that `Fitting(...)` knows, with K and its source."""
    rows = [(name, f"{K:g}", f"{_MUNSON}, section 8.4") for name, K in _ENDS.items()]
    rows += [(name, f"{K:g}", f"{_MUNSON}, Table 8.2") for name, K in _COMPONENTS.items()]
    rows += [(EXPANSION, "(1 - a)²", "Borda-Carnot"), (CONTRACTION, "0.5 (1 - a)", "Crane TP-410")]
    note = (
        "Elbows turn 90° and valves are fully open unless the name says otherwise; a is the smaller area over the "
        "larger. If your book differs, give K=."
    )
    return Table(("fitting", "K", "source"), rows, notes=[note])


@dataclass(frozen=True)
class StandardSize:
    """A pipe that can be bought: `diameter` is its true bore."""

    nominal: Quantity
    schedule: str
    diameter: Quantity

    def __repr__(self) -> str:
        return f"{self.nominal} nominal, schedule {self.schedule}: bore {self.diameter:.4g~P}"


def standard_size(
    *, at_least: "Typed | None" = None, nominal: "Typed | None" = None, schedule: str | int = 40
) -> StandardSize:
    """The smallest standard pipe whose bore is `at_least` this, or the pipe of this `nominal` size in inches.

    >>> standard_size(at_least="140 mm")
    6 in nominal, schedule 40: bore 154.1 mm
    """
    from fluids.piping import schedule_lookup

    key = str(schedule).upper()
    if key not in schedule_lookup:
        raise InputError(
            f"standard_size: schedule = {schedule!r} is not known. Use 10, 40, 80, 160, 'STD' or 'XS', for example."
            + suggestion(key, schedule_lookup)
        )
    if (at_least is None) == (nominal is None):
        raise InputError("standard_size: give exactly one of at_least= (a bore) or nominal= (a size such as '6 in').")
    sizes, bores = schedule_lookup[key][:2]
    if nominal is None:
        wanted = read(at_least, "length", "standard_size: at_least")
        if wanted.si <= 0:
            raise InputError(f"standard_size: at_least = {wanted} is no bore. Give a value greater than zero.")
        fits = [i for i, bore in enumerate(bores) if bore / 1000 >= wanted.si * (1 - 1e-12)]
        if not fits:
            raise NoSolution(
                f"No schedule {key} pipe has a bore of {wanted}: the largest is {max(bores):g} mm. "
                "Try another schedule, or pipes in parallel."
            )
    else:
        wanted = read(nominal, "length", "standard_size: nominal")
        fits = [i for i, inches in enumerate(sizes) if abs(inches * 0.0254 - wanted.si) < 1e-6]
        if not fits:
            near = sorted(sorted(sizes, key=lambda inches: abs(inches * 0.0254 - wanted.si))[:2])
            choices = listing((f"'{inches:g} in'" for inches in near), "or")
            raise InputError(f"standard_size: schedule {key} has no nominal size {wanted}. Try {choices}.")
    bore = registry.Quantity(bores[fits[0]], "mm").to(wanted.unit)
    return StandardSize(registry.Quantity(sizes[fits[0]], "inch"), key, bore)
