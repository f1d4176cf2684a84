"""A pipeline's energy equation in sympy, term by term."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy as sp

from ..model.base import Given
from ..model.conduits import Conduit
from ..model.fittings import Fitting
from ..model.machines import Machine, Pump
from ..model.pipeline import Pipeline
from ..model.places import Place, Point, Reservoir
from ..model.run import is_pump_station
from ..model.shapes import ROUND
from ..model.titles import titles
from ..solve.line import Flowing as State
from ..solve.line import flowing
from ..solve.parts import FittingPart, ForkPart, MachinePart, Part, PipePart
from ..solve.unknown import Root
from .symbols import Symbols
from .written import ONE, Written, add, over, plain, power, root, signed_sum, times

TWO = plain(2)


class Section(NamedTuple):
    """A cross-section. Pipes of one size share one."""

    velocity: Written
    bore: Written
    area: Written
    head: Written  # V²/2g
    round: bool
    waits: bool  # for the unknown


class Term(NamedTuple):
    side: int  # +1 on the upstream side of the equation, -1 on the downstream side
    factor: Written
    section: Section | None = None  # if set, the term is factor × V²/2g there


@dataclass
class Branches:
    """One Parallel."""

    drop: Written
    pumped: bool
    waits: bool  # the unknown stands inside it
    flows: list[Written] = field(default_factory=list)
    resistances: list[Written] = field(default_factory=list)  # the symbols r
    meanings: list[Written] = field(default_factory=list)  # what each r stands for
    lifts: list[Written] = field(default_factory=list)
    plain_pipes: list[tuple[Written, Written, Written]] = field(default_factory=list)  # f, L, D where that is all

    @property
    def together(self) -> Written:
        return over(ONE, power(add(*(over(ONE, root(r)) for r in self.resistances)), 2))


class Friction(NamedTuple):
    """One friction factor, with the first pipe that has it."""

    f: Written
    state: State
    section: Section
    tag: str


def _law(state: State, parallel: int) -> tuple[object, ...]:
    pipe = state.part.element
    assert isinstance(pipe, Conduit)
    if pipe.law.times_wall:
        return (pipe.wall.key,)
    return state.branch and (parallel, state.branch), pipe.section.key, pipe.law, pipe.wall.key


def source_of(part: Part) -> Conduit | Fitting | Place | None:
    """Whose cross-section sets this part's velocity."""
    if isinstance(part, ForkPart | MachinePart):
        return None
    if isinstance(part, PipePart) or part.element.section:
        return part.element
    return part.pipe.element if part.pipe else None


def shape_of(source: Conduit | Fitting | Place | None) -> object:
    return source.section.key if source and source.section else None


def number_of(part: Part) -> int:
    return part.number if isinstance(part, PipePart) else -1


def branches_of(part: Part) -> tuple[tuple[Part, ...], ...]:
    return part.branches if isinstance(part, ForkPart) else ()


def _likeness(state: State) -> tuple[object, ...]:
    """Equal for fittings that can share one K."""
    fitting = state.part.element
    assert isinstance(fitting, Fitting)
    return fitting.name, id(state) if fitting.change else fitting.coefficient.key


class Energy:
    """The terms of the equation, and the symbols in them. `root` supplies the layout and the solved values."""

    def __init__(self, problem: Pipeline, root: Root) -> None:
        self.problem, self.root = problem, root
        self.symbols = symbols = Symbols(problem)
        self.states = list(flowing(root.line.parts, root.flow, root.line.medium))
        self.terms: list[Term] = []
        self.losses: list[Term] = []
        self.sections: dict[object, Section] = {}
        self.frictions: dict[object, Friction] = {}
        self.parallels: list[Branches] = []
        self.machines: list[tuple[Machine, Written, Written | None]] = []  # with the head's symbol and its meaning
        self.relations: list[tuple[Written, Written]] = []  # how the unknown stands in each of its places
        self.fittings: dict[object, tuple[Written, str]] = {}  # each K, with what it belongs to
        self.unknown: Written | None = None
        self._survey()
        self._spread_unknown()
        self.flow_waits = problem.flow_waits
        self.flow = symbols.new("Q", "flow", root.flow, given=not self.flow_waits)
        self._build()

    def _survey(self) -> None:
        """Choose subscripts. With one size of pipe there are none, except to tell lengths apart."""
        pipes = [s for s in self.states if isinstance(s.part.element, Conduit)]
        self._one_size = self.problem.one_size
        self._one_law = len({_law(s, 0) for s in pipes}) == 1
        self._tags = self.problem.pipe_tags
        called = [t for t, s in zip(titles(self.problem.everything()), self.states, strict=True) if s in pipes]
        self.pipe_names = [(tag, title) for tag, title in zip(self._tags, called, strict=False) if tag]
        self.end_tags = self.problem.end_tags
        self._one_fitting = len({_likeness(s) for s in self.states if isinstance(s.part.element, Fitting)}) == 1

    def _spread_unknown(self) -> None:
        """An unknown that is shifted, scaled or stands for different things keeps a symbol of its own."""
        places = self.problem.places_of_unknown
        slot = self.problem.unknown
        self._own_symbol = slot is not None and (len(places) > 1 or not slot.plain)
        if slot and self._own_symbol:
            match = re.fullmatch(r"([A-Za-z])_?([A-Za-z0-9]?)", slot.unknown)
            name, tag = match.groups() if match else ("x", "")
            positive = any(s.plain and s.bound for _, s in places)
            self.unknown = self.symbols.new(name, slot.role, self.root.value, tag=tag, given=False, signed=not positive)

    def _value(self, slot: Given, symbol: str, role: str, tag: str = "", si: float | None = None) -> Written:
        """The symbol for a given, or the unknown in its place."""
        symbols = self.symbols
        si = self.root.line.medium.value(slot, self.root.value or 0.0) if si is None else si
        if not slot.unknown:
            return symbols.new(symbol, role, si, tag=tag)
        if not self._own_symbol:
            self.unknown = symbols.new(symbol, role, si, tag=tag, given=False)
            return self.unknown
        assert self.unknown
        if slot.plain:
            return self.unknown
        offset = symbols.units.base(slot.si, role)
        scaled = times(
            plain(sp.nsimplify(abs(slot.scale), rational=True)) if slot.scale % 1 == 0 else plain(abs(slot.scale)),
            self.unknown,
        )
        meaning = signed_sum(
            [(1 if slot.scale > 0 else -1, scaled), (1 if offset > 0 else -1, plain(abs(offset) or 0))]
        )
        self.relations.append((plain(sp.Symbol(f"{symbol}_{tag}" if tag else symbol)), meaning))
        return meaning

    def _section(self, state: State) -> Section:
        source = source_of(state.part)
        assert source and source.section
        key = shape_of(source), state.branch and (len(self.parallels), state.branch)
        if key in self.sections:
            return self.sections[key]
        owner = next(
            (
                s
                for s in self.states
                if number_of(s.part) >= 0 and s.branch == state.branch and s.part.element is source
            ),
            None,
        )
        tag = self._tags[number_of(owner.part)] if owner else "j" if isinstance(source, Place) else "k"
        tag = "" if self._one_size else tag
        if source.section.shape is not ROUND:
            width, height = (
                self._value(size, s, "diameter", tag) for size, s in zip(source.section.sizes, "ba", strict=True)
            )
            area = times(width, height)
            bore = self.symbols.new(
                "D", "diameter", source.section.bore(self.root.value or 0.0), tag=f"h{tag}", given=False
            )
            self.symbols.define(bore, meaning := over(times(TWO, width, height), add(width, height)))
            self.relations.append((bore, meaning))
        else:
            bore = self._value(source.section.sizes[0], "D", "diameter", tag)
            area = over(times(plain(sp.pi), power(bore, 2)), plain(4))
        waits = source.section.waits
        stated = (
            self.problem.rate
            and self.problem.rate.field == "velocity"
            and not state.branch
            and (owner and number_of(owner.part) == 0)
        )
        known = bool(stated) or not (waits or self.flow_waits or state.branch)
        velocity = self.symbols.new("V", "velocity", state.velocity, tag=tag, given=known)
        head = over(power(velocity, 2), times(TWO, self.symbols.g))
        section = self.sections[key] = Section(velocity, bore, area, head, source.section.shape is ROUND, waits)
        if stated and self.flow_waits:
            self.symbols.define(self.flow, times(velocity, area))
        return section

    def _friction(self, state: State, section: Section) -> Written:
        pipe, key = state.part.element, _law(state, len(self.parallels))
        assert isinstance(pipe, Conduit) and isinstance(state.part, PipePart)
        if key not in self.frictions:
            tag = "" if self._one_law else self._tags[number_of(state.part)]
            if not pipe.law.times_wall:
                f = self.symbols.new(
                    "f", "number", state.part.f(state.flow, self.root.line.medium), tag=tag, given=False
                )
            else:
                f = self._value(pipe.wall, "f", "number", tag)
            self.frictions[key] = Friction(f, state, section, tag)
        return self.frictions[key].f

    def _losses(self, states: Sequence[State]) -> Iterator[Term]:
        """Friction first, with lengths that share an f added together, and then the fittings."""
        lengths: dict[tuple[Written, Section], list[Written]] = {}
        for state in states:
            pipe = state.part.element
            if isinstance(pipe, Conduit) and (pipe.unknowns or state.drop):
                section = self._section(state)
                length = self._value(pipe.length, "L", "length", self._tags[number_of(state.part)])
                lengths.setdefault((self._friction(state, section), section), []).append(length)
        for (f, section), parts in lengths.items():
            yield Term(-1, times(f, over(add(*parts), section.bore)), section)
        counts: Counter[tuple[Written, Section]] = Counter()
        for state in states:
            if isinstance(state.part, FittingPart) and (fitting := state.part.element):
                if (key := _likeness(state)) not in self.fittings:
                    tag = "" if self._one_fitting else str(len(self.fittings) + 1)
                    K = self._value(fitting.coefficient, "K", "number", tag, state.part.K / (fitting.count or 1))
                    self.fittings[key] = self._sudden(state, K) if fitting.change else K, fitting.name or "fitting"
                counts[self.fittings[key][0], self._section(state)] += fitting.count
        for (K, section), count in counts.items():
            yield Term(-1, times(plain(count), K), section)

    def _sudden(self, state: State, K: Written) -> Written:
        at = self.states.index(state)
        sides = (reversed(self.states[:at]), self.states[at:])
        pipes = [next(s for s in side if number_of(s.part) >= 0) for side in sides]
        small, large = (self._section(s) for s in sorted(pipes, key=lambda s: s.part.area))
        opening = signed_sum([(1, ONE), (-1, _area_ratio(small, large))])
        meaning = power(opening, 2) if pipes[0].part.area < pipes[1].part.area else times(plain(0.5), opening)
        self.relations.append((K, meaning))
        if small.waits or large.waits:
            self.symbols.found[K.expr] = self.symbols.given.pop(K.expr)
            self.symbols.define(K, meaning)
        return K

    def _end(self, state: State, side: int, tag: str) -> Iterator[Term]:
        place, symbols, problem = state.part.element, self.symbols, self.problem
        assert isinstance(place, Place)
        if place.npsh is not None:
            vapor = symbols.new("p", "pressure", problem.medium.vapor_pressure, tag="v")
            atmosphere = symbols.new("p", "pressure", problem.medium.atmosphere, tag="atm")
            yield Term(side, self._value(place.npsh, "NPSH", "head"))
            yield Term(side, over(signed_sum([(1, vapor), (-1, atmosphere)]), symbols.gamma))
        else:
            if place.pressure and (place.pressure.unknown or problem.medium.value(place.pressure)):
                pressure = self._value(place.pressure, "p", "pressure", tag)
                yield Term(side, over(pressure, symbols.gamma))
            if source_of(state.part) and place.alpha.si:
                alpha = ONE if place.alpha.si == 1 else symbols.new("alpha", "number", place.alpha.si, tag=tag)
                yield Term(side, alpha, self._section(state))
        yield Term(side, self._value(place.elevation, "z", "head", tag))

    def _machine(self, state: State, flow: Written) -> Written:
        machine, symbols = state.part.element, self.symbols
        assert isinstance(machine, Machine)
        kin = [s for s in self.states if type(s.part.element) is type(machine)]
        number = str(1 + sum(type(m) is type(machine) for m, _, _ in self.machines)) if len(kin) > 1 else ""
        tag = ("p" if isinstance(machine, Pump) else "t") + number
        meaning = None
        if machine.head is not None:
            head = self._value(machine.head, "h", "head", tag)
        else:
            read_off = machine.curve is not None and not self.flow_waits and not state.branch
            head = symbols.new("h", "head", abs(state.drop), tag=tag, given=read_off)
            if machine.power is not None:
                shaft = self._value(machine.power, "P", "power", number and tag)
                eta = (
                    ONE
                    if machine.efficiency.si == 1
                    else symbols.new("eta", "number", machine.efficiency.si, tag=number and tag)
                )
                above, below = (eta, ONE) if isinstance(machine, Pump) else (ONE, eta)
                meaning = over(times(above, shaft), times(below, symbols.gamma, flow))
        self.machines.append((machine, head, meaning))
        return meaning or head

    def _parallel(self, state: State, inside: Sequence[State]) -> Term:
        symbols, step = self.symbols, state.part
        several = sum(bool(branches_of(s.part)) for s in self.states) > 1
        pumped = is_pump_station(step.element)
        tag = ("P" if pumped else "par") + (str(len(self.parallels) + 1) if several else "")
        drop = symbols.new("h", "head", abs(state.drop) if not pumped else -state.drop, tag=tag, given=False)
        branches = Branches(drop, pumped, any(s.part.element.unknowns for s in inside))
        self.parallels.append(branches)
        for number in range(1, len(branches_of(step)) + 1):
            states = [s for s in inside if s.branch == number]
            pipes = [s.part for s in states if isinstance(s.part, PipePart)]
            tag = self._tags[pipes[0].number] if pipes else str(number)
            flow = symbols.new("Q", "flow", states[0].flow, tag=tag, given=False)
            terms = list(self._losses(states))
            meaning = add(*(over(factor, times(TWO, symbols.g, power(s.area, 2))) for s, factor in by_section(terms)))
            if len(states) == 1 and terms and terms[0].section and terms[0].section.round:
                f = self._friction(states[0], terms[0].section)
                bore = terms[0].section.bore
                length = plain(terms[0].factor.expr * bore.expr / f.expr)
                branches.plain_pipes.append((f, length, bore))
                meaning = over(times(plain(8), f, length), times(power(plain(sp.pi), 2), symbols.g, power(bore, 5)))
            resistance = symbols.new("r", "number", tag=tag)
            symbols.found[resistance.expr] = float(symbols.expanded(meaning.expr).xreplace(symbols.solved))
            symbols.define(resistance, meaning)
            branches.flows.append(flow)
            branches.resistances.append(resistance)
            branches.meanings.append(meaning)
            branches.lifts.append(add(*(self._machine(s, flow) for s in states if isinstance(s.part.element, Machine))))
        if pumped and not (self.flow_waits or branches.waits):
            symbols.given[drop.expr] = symbols.found.pop(drop.expr)
        return Term(1 if pumped else -1, drop)

    def _build(self) -> None:
        main = [s for s in self.states if not s.branch]
        for state in main:
            if number_of(state.part) >= 0:
                self._section(state)
        self.terms += self._end(main[0], 1, self.end_tags[0])
        self.terms += self._end(main[-1], -1, self.end_tags[1])
        for state in main:
            if isinstance(machine := state.part.element, Machine):
                self.terms.append(Term(machine.sign, self._machine(state, self.flow)))
        self.losses = list(self._losses(main))
        self.main_sections = list(self.sections.values())
        for index, state in enumerate(self.states):
            if branches_of(state.part):
                inside = self.states[index + 1 : index + 1 + sum(map(len, branches_of(state.part)))]
                term = self._parallel(state, inside)
                (self.terms if term.side > 0 else self.losses).append(term)
        self.terms += self.losses

    def section_of(self, step: Part) -> Section:
        """Of a step on the main line."""
        return self._section(next(state for state in self.states if state.part is step))

    def end_steps(self) -> tuple[Part, Part]:
        return self.states[0].part, self.states[-1].part


def _area_ratio(top: Section, bottom: Section) -> Written:
    return power(over(top.bore, bottom.bore), 2) if top.round and bottom.round else over(top.area, bottom.area)


def velocity_ratio(section: Section, reference: Section) -> Written:
    """Continuity: the velocity in `section` over that in `reference`."""
    return ONE if section is reference else _area_ratio(reference, section)


def by_section(terms: Sequence[Term], side: int = -1) -> list[tuple[Section, Written]]:
    """For each cross-section, what multiplies its V²/2g once all terms are moved to `side`."""
    groups: dict[Section, list[tuple[int, Written]]] = {}
    for term in terms:
        if term.section:
            groups.setdefault(term.section, []).append((term.side * side, term.factor))
    sums = ((section, signed_sum(cancelled(parts))) for section, parts in groups.items())
    return [(section, factor) for section, factor in sums if factor.expr != 0]


def cancelled(parts: Sequence[tuple[int, Written]]) -> list[tuple[int, Written]]:
    """Added terms first, without pairs that cancel."""
    kept: list[tuple[int, Written]] = []
    for sign, part in parts:
        twin = next((pair for pair in kept if pair[0] == -sign and pair[1].expr == part.expr), None)
        if twin:
            kept.remove(twin)
        else:
            kept.append((sign, part))
    return sorted(kept, key=lambda pair: -pair[0])


def gathered(terms: Sequence[Term], side: int) -> Written:
    """All these terms on one side: heads first, then one bracket for each V²/2g."""
    parts = cancelled([(term.side * side, term.factor) for term in terms if not term.section])
    for section, factor in by_section(terms, side):
        if all(term.side != side for term in terms if term.section is section):
            opposite = dict(by_section(terms, -side))[section]
            parts.append((-1, times(opposite, section.head)))
        else:
            parts.append((1, times(factor, section.head)))
    return signed_sum(parts)


def is_still(step: Part) -> bool:
    return isinstance(step.element, Reservoir) or (isinstance(step.element, Point) and source_of(step) is None)
