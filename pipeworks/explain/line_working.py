"""A pipeline's whole solution, as a good student would hand it in."""

from collections.abc import Iterator
from itertools import pairwise

from ..friction import LAMINAR_LIMIT, regime
from ..model.fittings import Fitting
from ..model.machines import Pump
from ..model.places import Jet, Point
from ..model.titles import how_many, title
from ..results.passes import pass_table
from ..results.summary import pipe_table, warning_table
from ..solve.doubts import doubts
from ..solve.line_state import LineState
from ..solve.parts import FittingPart, ForkPart, PipePart
from ..solve.passes import history_of, why_no_passes
from ..solve.states import PipeState
from ..text import Table, as_markdown, listing
from .energy import Energy, number_of
from .line_derivation import Derivation
from .page import display
from .written import equals, number_tex, unit_tex

Blocks = Iterator[str | Table]


class LineWorking:
    def __init__(self, solution: LineState) -> None:
        self.solution, self.problem, self.units = solution, solution.problem, solution.problem.units
        self.energy = Energy(self.problem, solution.root)
        self.derivation = Derivation(self.energy)
        self.symbols, self.formula = self.energy.symbols, self.derivation.rearranged

    def number(self, si: float, role: str) -> str:
        tex = number_tex(self.units.base(si, role))
        return f"({tex})" if si < 0 else tex

    def amount(self, si: float, role: str) -> str:
        """In hand units, and then in the problem's own if they differ."""
        units = self.units
        hand = number_tex(units.base(si, role), 4, trim=False) + unit_tex(units.base_label(role))
        if abs(units.base(units.size(role), role) - 1) < 1e-9:
            return hand
        return f"{hand} = {number_tex(si / units.size(role), 4, trim=False)}{unit_tex(units.label(role))}"

    def blocks(self) -> Blocks:
        yield "#### Given"
        yield from self.problem.tables()
        yield "#### Find"
        yield self._find()
        yield "#### Equation"
        yield str(self.derivation).strip()
        yield "#### Friction factor"
        yield from self._passes() if history_of(self.solution).groups else self._direct()
        yield "#### Result"
        yield from self._result()
        yield from self._machines()
        yield from self._losses()
        yield from self._points()
        yield "#### Answer"
        yield from self._answer()

    def _find(self) -> str:
        slot, symbol = self.problem.unknown, self.energy.unknown
        if slot is None:
            points = [as_markdown(e.name) for e in self.problem.elements[1:-1] if isinstance(e, Point)]
            return "The flow $Q$" + (f", and the pressure at {listing(points)}." if points else ".")
        places = listing(
            dict.fromkeys(f"the {given.field} of the {title(e)}" for e, given in self.problem.places_of_unknown)
        )
        places = as_markdown(places.replace("the point", "point"))
        written = f", written ${symbol.tex()}$ below" if symbol and str(symbol.expr) != slot.unknown else ""
        if slot.plain and symbol and not written:
            return f"{places[0].upper()}{places[1:]}, ${symbol.tex()}$."
        return f"{as_markdown(slot.unknown)}, {'which is' if slot.plain else 'which sets'} {places}{written}."

    def _friction_of(self, state: PipeState, f: float, tag: str) -> str:
        """Re, ε/D and the f that follows, on one line."""
        pipe, sub = state.part, f"_{{{tag}}}" if tag else ""
        result = f"f{sub} = {number_tex(f, 4, trim=False)}"
        if not pipe.law.on_chart or state.reynolds is None:
            return display(f"C{sub} = {number_tex(pipe.wall)}", rf"\Rightarrow \quad {result}")
        V, D, nu = (
            self.number(state.velocity, "velocity"),
            self.number(pipe.bore, "length"),
            self.number(self.problem.medium.nu or 0, "viscosity"),
        )
        re = (
            rf"\mathrm{{Re}}{sub} = \dfrac{{V D}}{{\nu}} = \dfrac{{{V} \times {D}}}{{{nu}}} = "
            rf"{number_tex(state.reynolds, 4)}"
        )
        if pipe.element.wall.unknown:
            return display(re)
        if state.reynolds <= LAMINAR_LIMIT:
            return display(
                re, rf"\text{{laminar:}} \quad {result.replace('=', rf'= {number_tex(pipe.laminar_constant, 4)}/Re =')}"
            )
        rough = rf"\dfrac{{\varepsilon}}{{D}} = {number_tex(pipe.wall / pipe.bore, 4)}"
        return display(re, rough, rf"\Rightarrow \quad {result}")

    def _colebrook(self) -> Blocks:
        regimes = {regime(s.reynolds) for s in self.solution.pipes if s.reynolds and s.part.law.on_chart}
        if "turbulent" in regimes:
            yield "In turbulent flow, $f$ comes from the Moody diagram, or from the Colebrook equation that draws it:"
            yield display(
                r"\dfrac{1}{\sqrt{f}} = -2 \log_{10}\left(\dfrac{\varepsilon/D}{3.7} + "
                r"\dfrac{2.51}{\mathrm{Re}\sqrt{f}}\right)"
            )

    def _direct(self) -> Blocks:
        yield why_no_passes(self.problem)
        yield from self._colebrook()
        for friction in self.energy.frictions.values():
            state = self.solution.pipes[number_of(friction.state.part)]
            if state.part.f is None:
                yield self._friction_of(state, state.f or 0, friction.tag)

    def _passes(self) -> Blocks:
        history, formula, symbols = history_of(self.solution), self.formula, self.symbols
        yield (
            "$f$ depends on the flow in the pipe, which depends on $f$. So guess $f$, "
            "and repeat until it stops changing."
        )
        yield from self._colebrook()
        if history.trials:
            first = history.trials[0]
            frictions = [fr for fr in self.energy.frictions.values() if fr.f.expr in symbols.found]
            guesses = {fr.f.expr: first.pipes[number_of(fr.state.part)].f or 0.0 for fr in frictions}
            guessed = {number for group in history.groups for number in group}
            if known := [
                fr
                for fr in frictions
                if number_of(fr.state.part) not in guessed
                and not any(given.field in ("f", "roughness") for given in fr.state.part.element.unknowns)
            ]:
                yield "Where the flow in a pipe is known, there is nothing to guess:"
                for friction in known:
                    state = first.pipes[number_of(friction.state.part)]
                    yield self._friction_of(state, state.f or 0, friction.tag)
            yield f"**Pass 1.** Guess $f = {number_tex(self.solution.first_guess)}$."
            sought = self.energy.unknown or self.energy.flow
            role = self.problem.unknown.role if self.problem.unknown else "flow"
            value = first.flow if first.value is None else first.value
            sides = [side.tex(guesses) for side in (formula.left_numbers, formula.right_numbers)]
            found = formula.right_numbers.expr.xreplace(guesses)
            if formula.closed and found.is_real and found.is_number:
                yield display(equals(*sides, symbols.amount(float(found), symbols.roles[formula.left.expr], 4)))
            elif self.energy.unknown or first.value is None:
                curved = any(machine.curve for machine, _, _ in self.energy.machines) and first.value is None
                how = "meets the pump's curve at" if curved else "holds at"
                yield display(equals(*sides))
                yield f"This {how} ${equals(sought, self.amount(value, role))}$."
            for friction in frictions:
                if (number := number_of(friction.state.part)) in guessed:
                    state, V = first.pipes[number], friction.section.velocity
                    if V.expr != formula.left.expr and V.expr not in symbols.given:
                        ratio = (
                            rf"\dfrac{{{self.number(state.flow, 'flow')}}}{{{self.number(state.part.area, 'area')}}}"
                        )
                        yield display(equals(V, r"\dfrac{Q}{A}", ratio, self.amount(state.velocity, "velocity")))
                    yield self._friction_of(state, first.f_new[number], friction.tag)
            yield "Each new $f$ is the next pass's guess:"
        yield pass_table(self.problem, history)

    def _result(self) -> Blocks:
        formula, symbols, value = self.formula, self.symbols, self.solution.answer
        role = self.problem.asked.role
        solved, left = symbols.solved, formula.left
        if formula.closed:
            left_role = symbols.roles[left.expr]
            worked = formula.right_numbers if history_of(self.solution).groups else formula.right
            si = solved[left.expr] / self.units.base(1, left_role)
            yield display(equals(left, worked.tex(solved), self.amount(si, left_role)))
        sought = self.energy.unknown or self.energy.flow
        if self.problem.unknown is None and formula.closed and left.expr != sought.expr:
            area = self.energy.main_sections[0].area
            worked_out = rf"{left.tex(solved)} \times {area.tex(solved)}"
            yield display(equals(sought, rf"{left.tex()} A", worked_out, self.amount(self.solution.root.flow, "flow")))
        elif self.problem.unknown is None and not formula.closed:
            yield f"The equation is satisfied at ${equals(sought, self.amount(self.solution.root.flow, 'flow'))}$."
        elif left.expr != sought.expr:
            symbol = self.energy.unknown or r"\varepsilon"
            yield display(equals(symbol, self.amount(value, role)))
        if self.energy.parallels:
            yield pipe_table(self.units, self.solution.pipes)

    def _machines(self) -> Blocks:
        for state in self.solution.machines:
            machine = state.part
            product = r" \times ".join(
                self.number(*pair)
                for pair in ((self.problem.medium.gamma, "specific_weight"), (state.flow, "flow"), (state.head, "head"))
            )
            eta = number_tex(machine.efficiency)
            if machine.efficiency == 1:
                sides = [r"\gamma Q h", product]
            elif machine.sign > 0:
                sides = [r"\dfrac{\gamma Q h}{\eta}", rf"\dfrac{{{product}}}{{{eta}}}"]
            else:
                sides = [r"\eta \gamma Q h", rf"{eta} \times {product}"]
            where = (
                "At its shaft," if machine.efficiency != 1 else "With no efficiency given, its power is the fluid's:"
            )
            yield f"The {as_markdown(state.title)} works at a head of ${self.amount(state.head, 'head')}$. {where}"
            yield display(equals("P", *sides, self.amount(state.power, "power")))

    def _losses(self) -> Blocks:
        units, rows = self.units, []
        for name, (step, branch, _, drop) in zip(self.solution.titles, self.solution.parts, strict=True):
            name += how_many(step.element)
            if not branch and isinstance(step, ForkPart | PipePart | FittingPart) and drop > 0:
                rows.append(("parallel branches" if isinstance(step, ForkPart) else name, units.number(drop, "head")))
        if len(rows) > 1:
            rows.append(("total", units.number(self.solution.loss, "head")))
            yield Table(("where the head is lost", f"loss ({units.label('head')})"), rows)
        end = self.solution.places[-1]
        if isinstance(end.part.element, Jet):
            yield f"The jet carries away a velocity head of ${self.amount(end.egl - end.hgl, 'head')}$."

    def _points(self) -> Blocks:
        start, *inside, _ = self.solution.places
        if inside:
            yield (
                f"The energy grade line starts at ${self.amount(start.egl, 'head')}$, "
                "and falls by each loss on the way. "
                r"At a point, $p = \gamma\,(\mathrm{EGL} - z - V^2/2g)$."
            )
        for state in inside:
            heads = " - ".join(
                self.number(head, "head") for head in (state.egl, state.part.elevation, state.egl - state.hgl)
            )
            worked = rf"{self.number(self.problem.medium.gamma, 'specific_weight')} \times ({heads})"
            yield f"At {as_markdown(state.name)}: ${equals('p', worked, self.amount(state.pressure, 'pressure'))}$"
            if state.npsh is not None and state.part.element in self._inlets():
                margin = r"\mathrm{EGL} - z + (p_{atm} - p_v)/\gamma"
                yield f"The NPSH available there is ${equals(margin, self.amount(state.npsh, 'head'))}$."

    def _inlets(self) -> list[Point]:
        """Points that ask for an NPSH, or have no pipe between them and a pump."""
        marks = [e for e in self.problem.elements if not isinstance(e, Fitting)]
        pairs = ((e, after) for e, after in pairwise(marks) if isinstance(e, Point))
        return [point for point, after in pairs if point.npsh is not None or isinstance(after, Pump)]

    def _answer(self) -> Blocks:
        solution, show = self.solution, self.units.show
        (name, role, _), value = self.problem.asked, solution.answer
        parts = [f"{name} = {show(value, role, 3)}{' gauge' if role == 'pressure' else ''}"]
        parts += [f"p at {state.name} = {show(state.pressure, 'pressure', 3)}" for state in solution.places[1:-1]]
        branched = (s for s in solution.parts if s.branch and number_of(s.part) >= 0)
        parts += [f"Q in {solution.pipes[number_of(s.part)].title} = {show(s.flow, 'flow', 3)}" for s in branched]
        yield f"**{as_markdown('; '.join(parts))}**"
        yield from map(as_markdown, warning_table(doubts(solution)).notes)
