"""A single line: two ends, with elements between them."""

from collections.abc import Sequence

from ..errors import InputError
from ..inputs.parse import Typed
from ..inputs.system import kind_of_role
from ..text import Table, listing
from .base import POSITIVE, Described, Slot, Unknown, Value
from .fluid import Fluid
from .losses import Conduit, Fitting
from .machines import Machine
from .places import Jet, Place, Point, Reservoir
from .problem import Problem, Titles
from .run import Parallel, check_run, flatten, walk, what


class Pipeline(Problem):
    """Elements in the order that the fluid meets them, from a Reservoir or Point to a Reservoir, Jet or Point.

    Give `flow` (by volume or mass) or `velocity` (in the first pipe), and put an `Unknown` where the value to find
    belongs. With neither, the flow is the unknown. Defaults: g = 9.80665 m/s², atmosphere = 101.325 kPa.
    """

    elements: tuple[Described, ...]
    flow: float | None = None
    velocity: float | None = None
    unknown: Slot | None  # None when the flow is to be found
    flow_name: tuple[str, str] | None = None  # (name, "flow" or "velocity") if that was given as an Unknown

    def __init__(
        self,
        *elements: Described | Sequence[Described],
        fluid: Fluid | None = None,
        flow: "Value | None" = None,
        velocity: "Value | None" = None,
        g: "Typed | None" = None,
        atmosphere: "Typed | None" = None,
    ) -> None:
        super().__init__(fluid, g, atmosphere)
        self._set(elements=flatten(elements))
        self._check_order()
        check_run(self.elements, "Pipeline")
        self._read_flow(flow, velocity)
        self._admit(list(walk(self.elements)))
        self._set(unknown=self._find_unknown())

    @property
    def ends(self) -> tuple[Place, Place]:
        start, end = self.elements[0], self.elements[-1]
        assert isinstance(start, Place) and isinstance(end, Place)
        return start, end

    @property
    def flow_waits(self) -> bool:
        """Whether the flow is known only once solved. A velocity fixes it, except in a branch or an unknown bore."""
        if self.velocity is None:
            return self.unknown is None
        first = next(e for e in self.elements if any(isinstance(part, Conduit) for part in walk([e])))
        return isinstance(first, Parallel) or any(slot.role == "diameter" for slot in first.slots.values())

    def places_of_unknown(self) -> list[tuple[Described, str, Slot]]:
        return [(element, field, slot) for element in walk(self.elements) for field, slot in element.slots.items()]

    def _read_flow(self, flow: object, velocity: object) -> None:
        if flow is not None and velocity is not None:
            raise InputError("Pipeline: give flow= or velocity=, not both, since each fixes the other.")
        field, value = ("flow", flow) if velocity is None else ("velocity", velocity)
        if velocity is not None and not any(isinstance(element, Conduit) for element in walk(self.elements)):
            raise InputError("Pipeline: velocity= is that of the first pipe, and there is no pipe. Give flow= instead.")
        if isinstance(value, Unknown):
            if value != Unknown(value.name):
                raise InputError(f"Pipeline: an unknown {field} cannot be shifted or scaled. Leave out {field}=.")
            self._set(flow_name=(value.name, field))
        elif value is not None:
            self._read(field, value, field, POSITIVE)

    def _check_order(self) -> None:
        for element in self.elements:
            if not isinstance(element, Reservoir | Jet | Point | Conduit | Fitting | Machine | Parallel):
                mend = (
                    "Write fluid= before it."
                    if isinstance(element, Fluid)
                    else "Use Pipe(...), Fitting(...) and so on."
                )
                raise InputError(f"Pipeline: {what(element)} is not an element of a pipeline. {mend}")
        if len(self.elements) < 2:
            raise InputError(
                "Pipeline: it needs two ends. Start with a Reservoir or Point; end with one, or with a Jet."
            )
        start, *inside, end = self.elements
        if not isinstance(start, Reservoir | Point):
            raise InputError(f"Pipeline: the upstream end is missing. Put a Reservoir or a Point before {start.label}.")
        if not isinstance(end, Place):
            raise InputError(
                f"Pipeline: the downstream end is missing. Put a Reservoir, Jet or Point after {end.label}."
            )
        for place in (start, end):
            if isinstance(place, Point) and place.pressure is None and place.npsh is None:
                raise InputError(
                    f"{place.label} is an end of the line, so it needs pressure= (an Unknown, if that is what you are "
                    "finding), or the npsh= of a pump there."
                )
        for element in self.elements:
            if isinstance(element, Point) and element.npsh is not None and self.fluid.vapor_pressure is None:
                raise InputError(f"{element.label}: npsh needs the vapour pressure. Give the Fluid vapor_pressure=.")
        for element in inside:
            if isinstance(element, Reservoir | Jet):
                raise InputError(
                    f"Pipeline: {element.label} can only be an end, but stands inside the line. Use a Point there, "
                    "or a Network for more than two reservoirs."
                )
            if isinstance(element, Point) and element.pressure is not None:
                raise InputError(
                    f"{element.label} is inside the line, where the pressure is a result. Leave out pressure= and read "
                    f"s.point({element.name!r}).pressure; or, if it is known, end the Pipeline at this point."
                )

    def _find_unknown(self) -> Slot | None:
        places = self.places_of_unknown()
        unknowns = {slot.name: f"{slot.name!r} (the {field} of {e.label})" for e, field, slot in reversed(places)}
        if self.flow is None and self.velocity is None:
            if unknowns:
                raise InputError(
                    f"Pipeline: there are {len(unknowns) + 1} unknowns, "
                    f"{listing(['the flow', *unknowns.values()])}, but "
                    "one energy equation finds only one. Give flow= or velocity=, or replace an Unknown by its value."
                )
            return None
        if not unknowns:
            raise InputError(
                "Pipeline: there is no unknown, since the flow and everything else are given. Put Unknown('x') in "
                "place of the value to find, or leave out flow= and velocity= to find the flow."
            )
        if len(unknowns) > 1:
            raise InputError(
                f"Pipeline: there are {len(unknowns)} unknowns, {listing(reversed(unknowns.values()))}, but one energy "
                "equation finds only one. Give values for all but one."
            )
        name = places[0][2].name
        if len({kind_of_role(slot.role) for _, _, slot in places}) > 1:
            where = listing(f"the {field} of {element.label}" for element, field, _ in places)
            raise InputError(f"Pipeline: {name!r} stands for {where}, which differ in dimension. Keep it to one kind.")
        if all(isinstance(e, Point) and e not in self.ends for e, _, _ in places):
            raise InputError(
                f"Pipeline: {name!r} stands only at {places[0][0].label}, inside the line, so it does not enter the "
                "energy equation. End the Pipeline at that point, and give the pressure there."
            )
        return places[0][2]

    def _tables(self) -> Sequence[Table]:
        titles = Titles(walk(self.elements))
        rows = []
        for element in self.elements:
            if isinstance(element, Parallel):
                for number, branch in enumerate(element.branches, 1):
                    rows += [(f"branch {number}: {titles(e)}", self._describe(e)) for e in branch]
            else:
                rows.append((titles(element), self._describe(element)))
        rows += [
            (field, f"{s} = {self.given(field)}")
            for field, s in (("flow", "Q"), ("velocity", "V"))
            if field in self.typed
        ]
        if "flow" in self.typed and self.typed["flow"][1].kind == "mass_flow":
            rows[-1] = "flow", f"{self.given('flow')}, so Q = {self.units.show(self.volume_flow(self, 'flow'), 'flow')}"
        return self._givens(rows, walk(self.elements))
