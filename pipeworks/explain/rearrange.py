"""Solve the energy equation for its unknown, as far as algebra goes."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import sympy as sp

from .energy import TWO, Branches, Energy, Term, by_section, cancelled, gathered, velocity_ratio
from .page import display
from .written import ONE, Expr, Written, add, equals, over, plain, power, root, signed_sum, times


class Formula(NamedTuple):
    """left = right, in symbols and in numbers. It is `closed` if the left is the value sought."""

    left: Written
    right: Written
    left_numbers: Written
    right_numbers: Written
    closed: bool
    before: Sequence[str] = ()  # the steps that lead to it
    after: Sequence[str] = ()


def rearrange(energy: Energy) -> Formula:
    return _for_flow(energy) if energy.problem.unknown is None else _for_unknown(energy)


def _numbers(energy: Energy, written: Written) -> Written:
    return energy.symbols.in_numbers(written.expr)


def _closed(
    energy: Energy, target: Written, top: Written, bottom: Written, exponent: Expr = 1, before: Sequence[str] = ()
) -> Formula:
    """target = (top / bottom) ** exponent."""
    above, below = _numbers(energy, top), _numbers(energy, bottom)
    inside = (
        _numbers(energy, over(above, below)) if below.expr.is_number and exponent != sp.S.Half else over(above, below)
    )
    return Formula(target, power(over(top, bottom), exponent), target, power(inside, exponent), True, before)


def _define_drops(energy: Energy) -> None:
    for branches in energy.parallels:
        if not branches.pumped:
            energy.symbols.define(branches.drop, times(branches.together, power(energy.flow, 2)))


def _for_flow(energy: Energy) -> Formula:
    symbols, Q, g = energy.symbols, energy.flow, energy.symbols.g
    passive = [b for b in energy.parallels if not b.pumped]
    drops = {b.drop.expr for b in passive}
    curves = {head.expr: machine.curve for machine, head, _ in energy.machines if machine.curve}
    stations = {b.drop.expr for b in energy.parallels if b.pumped}
    heads = [t for t in energy.terms if not t.section and t.factor.expr not in drops]
    moving = [t for t in heads if t.factor.expr.has(Q.expr) or t.factor.expr in curves.keys() | stations]
    fixed = [t for t in heads if t not in moving]
    sections = by_section(energy.terms)
    _define_drops(energy)

    if not passive and not moving:
        reference = energy.main_sections[0]
        V = reference.velocity
        ratios = [(s, velocity_ratio(s, reference)) for s in energy.main_sections[1:]]
        for section, ratio in ratios:
            symbols.define(section.velocity, times(ratio, V))
        steps = [
            "Continuity ties the velocities together:",
            display(*(equals(s.velocity, times(r, V)) for s, r in ratios)),
        ]
        below = add(*(times(factor, plain(velocity_ratio(s, reference).expr ** 2)) for s, factor in sections))
        above = times(TWO, g, gathered(fixed, 1))
        return _closed(energy, V, above, below, sp.S.Half, [*(steps if ratios else []), f"Solving for ${V.tex()}$:"])

    for section in energy.main_sections:
        symbols.define(section.velocity, over(Q, section.area))
    R = symbols.new("R", "number")
    meaning = add(
        *(over(factor, times(TWO, g, power(s.area, 2))) for s, factor in sections), *(b.together for b in passive)
    )
    symbols.define(R, meaning)
    symbols.found[R.expr] = float(symbols.expanded(meaning.expr).xreplace(symbols.solved))
    steps = [
        "Written in terms of $Q$, the terms that grow with the flow add up to $R\\,Q^2$, with",
        display(equals(R, meaning)),
    ]
    if not moving:
        return _closed(energy, Q, gathered(fixed, 1), R, sp.S.Half, [*steps, "Solving for $Q$:"])

    side = moving[0].side
    rising = times(R, power(Q, 2))
    left, right = gathered(moving, side), signed_sum([(1, gathered(fixed, -side)), (side, rising)])
    system = Formula(left, right, _numbers(energy, left), _numbers(energy, right), False)
    curve = curves.get(moving[0].factor.expr) if len(moving) == 1 else None
    if curve is None or curve.fit != "parabola":
        if curves or stations:
            lead = "The right side is then the **system curve**, the head that the line asks for at each flow:"
            end = "The flow settles where the pump's curve gives just this head: where the two curves cross."
        else:
            lead = "With the power given, $Q$ stands on both sides:"
            end = "Multiplied by $Q$ this is a cubic, which is solved by trial."
        return system._replace(before=[*steps, lead], after=[end])
    base = symbols.units.base
    shutoff, droop = curve.polynomial[0], -curve.polynomial[2]
    a, b = symbols.new("a", "head", shutoff), symbols.new("b", "number", base(droop, "head") / base(1, "flow") ** 2)
    parabola = signed_sum([(1, a), (-1, times(b, power(Q, 2)))])
    symbols.define(left, parabola)
    steps += [
        "That makes the **system curve**, the head that the line asks for at each flow:",
        display(equals(left, right, system.right_numbers)),
        f"The pump gives ${equals(left, parabola, _numbers(energy, parabola))}$. Here $Q$ is in "
        f"{symbols.units.base_label('flow')}, and heads are in {symbols.units.base_label('head')}. "
        "The two are equal where",
    ]
    return _closed(energy, Q, add(a, gathered(fixed, 1)), add(b, R), sp.S.Half, steps)


def _isolate(expr: Expr, x: Expr) -> tuple[Expr, Expr, Expr] | None:
    """top, bottom and n such that expr = 0 means x**n = top / bottom, if x stands in only one power."""
    rest, part = sp.expand(expr, power_base=False).as_independent(x, as_Add=True)
    coefficient, in_x = sp.factor_terms(part).as_independent(x, as_Add=False)
    base, n = in_x.as_base_exp()
    if base != x or rest == 0:
        return None
    top, bottom = sp.fraction(sp.factor_terms(sp.together(-rest / coefficient if n > 0 else -coefficient / rest)))
    return (-top, -bottom, abs(n)) if top.could_extract_minus_sign() else (top, bottom, abs(n))


def _linear(energy: Energy, target: Written) -> Formula | None:
    """Split each term into what multiplies the target and what does not, and divide the one sum by the other."""
    x, symbols = target.expr, energy.symbols
    with_x, without = [], []
    for term in energy.terms:
        if term.section and symbols.expanded(term.section.velocity.expr).has(x):
            return None
        expr = symbols.expanded(term.factor.expr)
        if not expr.has(x):
            without.append(term)
            continue
        slope = sp.factor(sp.diff(expr, x))
        if slope.has(x):
            return None
        flip = -1 if slope.could_extract_minus_sign() else 1
        with_x.append(Term(term.side * flip, plain(slope * flip), term.section))
        rest = expr.subs(x, 0)  # 0/0 where the unknown is the length of parallel branches
        rest = sp.simplify(expr - slope * x) if rest.has(sp.nan, sp.zoo) else rest
        without.append(term._replace(factor=plain(rest)))
    if not with_x or not cancelled([(term.side, term.factor) for term in with_x]):
        return None
    side = with_x[0].side
    top, bottom = gathered(without, -side), gathered(with_x, side)
    if len(with_x) == 1 and not with_x[0].section:
        top, bottom = times(plain(1 / bottom.expr), top), ONE
    return _closed(energy, target, top, bottom, before=[f"Solving for ${target.tex()}$:"])


@cache
def _roughness() -> Written:
    """Colebrook's equation, solved for ε/D."""
    f, re, relative = sp.symbols("f Re e", positive=True)
    inside = relative / sp.Rational(37, 10) + sp.Rational(251, 100) / (re * sp.sqrt(f))
    (solution,) = sp.solve(sp.Eq(inside, sp.Symbol("t")), relative)
    tenth = sp.Pow(10, -1 / (2 * sp.sqrt(f)), evaluate=False)
    return plain(sp.N(sp.expand(solution)).subs(sp.Symbol("t"), tenth))


def _in_branch(energy: Energy, branches: Branches) -> Formula | None:
    """The energy equation gives the head across the branches; the other branches then give this one's flow."""
    formula, symbols, x = _linear(energy, branches.drop), energy.symbols, energy.unknown
    if formula is None:
        return None
    waiting = [i for i, meaning in enumerate(branches.meanings) if x and symbols.expanded(meaning.expr).has(x.expr)]
    if x is None or branches.pumped or len(waiting) != 1:
        return formula._replace(after=["The branch equations above then give the unknown, by trial."])
    (mine,) = waiting
    others = [root(over(branches.drop, r)) for i, r in enumerate(branches.resistances) if i != mine]
    flow, r = branches.flows[mine], branches.resistances[mine]
    steps = [
        equals(flow, signed_sum([(1, energy.flow), *((-1, other) for other in others)])),
        equals(r, over(branches.drop, power(flow, 2))),
    ]
    if found := _isolate(symbols.expanded(r.expr) - r.expr, x.expr):
        steps.append(equals(x, power(over(plain(found[0]), plain(found[1])), 1 / found[2])))
    return formula._replace(after=["That head fixes the other branches' flows, and so this one's:", display(*steps)])


def _for_unknown(energy: Energy) -> Formula:
    symbols, problem = energy.symbols, energy.problem
    for section in energy.main_sections:
        if section.velocity.expr not in symbols.given:
            symbols.define(section.velocity, over(energy.flow, section.area))
    places = problem.places_of_unknown
    inside = [b for b in energy.parallels if b.waits]
    only_inside = len(inside) == 1 and not any(element in problem.elements for element, _ in places)
    if only_inside and not energy.flow_waits:
        _define_drops(energy)
        symbols.definitions.pop(inside[0].drop.expr, None)
        if formula := _in_branch(energy, inside[0]):
            return formula
    _define_drops(energy)

    rough = [
        friction
        for friction in energy.frictions.values()
        if any(given.field == "roughness" for given in friction.state.part.element.unknowns)
    ]
    target = rough[0].f if len(rough) == 1 and not energy.unknown else energy.unknown
    if target and (formula := _linear(energy, target)):
        if rough:
            after = [
                "Colebrook's equation, turned round, then gives the roughness:",
                display(equals(r"\dfrac{\varepsilon}{D}", _roughness())),
            ]
            return formula._replace(after=after)
        return formula

    # The unknown sets a velocity. Heads that do not depend on it go to the left, and the rest to the right.
    def waits(term: Term) -> bool:
        expr = term.factor.expr * (term.section.velocity.expr if term.section else 1)
        return target is None or bool(symbols.expanded(expr).has(target.expr))

    left, right = (
        gathered([t for t in energy.terms if not waits(t)], 1),
        gathered([t for t in energy.terms if waits(t)], -1),
    )
    moving = [s for s in energy.main_sections if s.velocity.expr in symbols.definitions]
    before = [
        "The velocity depends on the unknown:",
        *(
            display(equals(s.velocity, over(energy.flow, s.area)), equals(s.head, plain(symbols.expanded(s.head.expr))))
            for s in moving
        ),
    ]
    before = before if moving else []
    H = sp.Symbol("H", positive=True)
    if target and (found := _isolate(symbols.expanded(right.expr) - H, target.expr)):
        top, bottom, n = found
        lead = f"Call the head available ${equals(plain(H), left)}$. Solving for ${target.tex()}$:"
        symbols.by_name["H"], symbols.roles[H], symbols.definitions[H] = H, "head", left.expr
        symbols.found[H] = float(symbols.expanded(left.expr).xreplace(symbols.solved))
        return _closed(energy, target, plain(top), plain(bottom), 1 / n, [*before, lead])
    lead = "No closed form exists here, so the equation is solved by trial:"
    return Formula(left, right, _numbers(energy, left), _numbers(energy, right), False, [*before, lead])
