"""A pipeline's derivation, told step by step."""

from collections.abc import Iterator
from functools import cache

import sympy as sp

from ..errors import NoSolution
from ..model.conduits import Conduit
from ..model.laws import HAZEN_WILLIAMS
from ..model.machines import Pump, Turbine
from ..model.pipeline import Pipeline
from ..model.places import Jet, Place, Reservoir
from ..model.titles import title
from ..solve.line import line_at
from ..solve.parts import FittingPart, Part, PipePart
from ..solve.unknown import Root, all_roots
from ..text import as_markdown, listing
from .energy import TWO, Branches, Energy, gathered, is_still
from .page import Page, display
from .rearrange import Formula, rearrange
from .written import (
    ONE,
    Expr,
    Written,
    add,
    equals,
    equation,
    number_tex,
    over,
    plain,
    power,
    root,
    rounded,
    signed_sum,
    times,
    unit_tex,
)


class Derivation(Page):
    """The derivation of a pipeline, with its sympy expressions.

    `energy` is the full equation, `equation` what is left of it for this problem, `formula` that rearranged, and
    `numeric` the formula with `values` (the givens, in ft, lbf and s or in m, N and s) put in. `symbols` maps names to
    symbols, and `shares` each parallel branch's flow to its part of the whole.
    """

    def __init__(self, energy: Energy) -> None:
        self.terms, self.rearranged = energy, rearrange(energy)
        symbols, formula = energy.symbols, self.rearranged
        full, reduced = _full(energy), _reduced(energy)
        self.energy: Expr = equation(*full)
        self.equation: Expr = sp.Eq(*(symbols.expanded(side.expr) for side in reduced), evaluate=False)
        self.formula: Expr = sp.Eq(*(symbols.expanded(s.expr) for s in (formula.left, formula.right)), evaluate=False)
        self.numeric: Expr = rounded(equation(formula.left_numbers, formula.right_numbers))
        self.values: dict[Expr, float] = dict(symbols.given)
        self.symbols: dict[str, Expr] = {str(s): s for s in self.energy.free_symbols} | symbols.by_name
        self.shares: dict[Expr, Expr] = {
            flow.expr: symbols.expanded(share.expr)
            for branches in energy.parallels
            if not branches.pumped
            for flow, share in zip(branches.flows, _shares(branches), strict=True)
        }
        super().__init__(_steps(energy, formula, full, reduced))


def derive_line(problem: Pipeline) -> Derivation:
    try:
        root = all_roots(problem)[0]
    except NoSolution:  # the equation can be derived even so; any plausible numbers will lay it out
        root = Root(line_at(problem, 1.0), 1.0 if problem.unknown else None, 1.0)
        if problem.unknown:
            root = root._replace(flow=root.line.given_flow())
    return Derivation(Energy(problem, root))


def _symbol(energy: Energy, name: str) -> Written:
    return plain(energy.symbols.by_name.get(name) or sp.Symbol(name, real=True))


def _full(energy: Energy) -> tuple[Written, Written]:
    sides = []
    for tag, machine in zip(energy.end_tags, ("h_p", "h_t"), strict=True):
        p, alpha, V, z = (_symbol(energy, f"{name}_{tag}") for name in ("p", "alpha", "V", "z"))
        velocity_head = times(alpha, over(power(V, 2), times(TWO, energy.symbols.g)))
        sides.append(add(over(p, energy.symbols.gamma), velocity_head, z, _symbol(energy, machine)))
    return sides[0], add(sides[1], _symbol(energy, "h_L"))


def _reduced(energy: Energy) -> tuple[Written, Written]:
    def side(sign: int) -> Written:
        terms = [t for t in energy.terms if t.side == sign and t not in energy.losses]
        return add(*(times(t.factor, t.section.head) if t.section else t.factor for t in terms))

    return side(1), add(side(-1), _losses(energy))


def _losses(energy: Energy) -> Written:
    return add(
        gathered([t for t in energy.losses if t.section], -1), *(t.factor for t in energy.losses if not t.section)
    )


def _end_name(place: Place, tag: str, side: str) -> str:
    if place.name:
        return as_markdown(title(place)) + f" ({tag})" * (place.name != tag)
    return f"the jet ({tag})" if isinstance(place, Jet) else f"the {side} surface ({tag})"


def _vanishing(energy: Energy, step: Part, tag: str) -> Iterator[str]:
    place = step.element
    assert isinstance(place, Place)
    p, V, alpha = (_symbol(energy, f"{name}_{tag}").tex() for name in ("p", "V", "alpha"))
    if place.npsh is not None:
        yield (
            rf"At {tag} the pump needs $\mathrm{{NPSH}} = \dfrac{{{p} + p_{{atm}} - p_v}}{{\gamma}} + "
            rf"\dfrac{{{V}^2}}{{2g}}$, "
            "which stands in for both the pressure and the velocity head."
        )
        return
    if isinstance(place, Jet):
        yield f"${p} = 0$: a free jet is at atmospheric pressure."
    elif place.pressure and energy.problem.medium.value(place.pressure) == 0:
        yield (
            f"${p} = 0$: "
            f"{'the surface is open to the air' if isinstance(place, Reservoir) else 'its gauge pressure is zero'}."
        )
    elif place.pressure and place.pressure.absolute:
        base = energy.problem.units.base
        stated, air = (base(value, "pressure") for value in (place.pressure.si, energy.problem.medium.atmosphere))
        gauge = energy.symbols.amount(stated - air, "pressure")
        yield (
            f"${p} = {number_tex(stated)} - {number_tex(air)} = {gauge}$: absolute less atmospheric, to make it gauge."
        )
    if is_still(step):
        reason = (
            "the surface is so wide that it hardly moves"
            if isinstance(place, Reservoir)
            else "no pipe size is given there"
        )
        yield f"${V} = 0$: {reason}."
        return
    velocity = energy.section_of(step).velocity.tex()
    reason = "the jet carries its velocity head away" if isinstance(place, Jet) else "the section is inside the pipe"
    yield f"${V} = {velocity}$: {reason}. " + (
        f"${alpha} = 1$: the velocity is taken as uniform." if place.alpha.si == 1 else ""
    )


def _machines(energy: Energy) -> Iterator[str]:
    absent = [
        (symbol, word)
        for symbol, word, kind in (("h_p", "pump", Pump), ("h_t", "turbine", Turbine))
        if not any(isinstance(machine, kind) for machine, _, _ in energy.machines)
    ]
    if absent:
        yield (
            f"${' = '.join(symbol for symbol, _ in absent)} = 0$: there is no {' and no '.join(w for _, w in absent)} "
            "between the two."
        )
    for machine, head, meaning in energy.machines:
        if meaning:
            yield (
                f"${equals(head, meaning)}$, where $P$ is the power at the {type(machine).__name__.lower()}'s shaft"
                + (" and $\\eta$ its efficiency." if machine.efficiency.si != 1 else ".")
            )
        elif machine.curve:
            yield f"${head.tex()}$ is read from the pump's curve at the flow through it."


def _omissions(energy: Energy) -> Iterator[str]:
    """Nothing is added silently, so say what a reader may expect and not find."""
    main = [state.part for state in energy.states if not state.branch]
    pipes = [index for index, step in enumerate(main) if isinstance(step, PipePart)]
    if pipes and isinstance(main[-1].element, Reservoir):
        last = [step for step in main[pipes[-1] :] if isinstance(step, FittingPart)]
        if not any("exit" in step.element.name.lower() or 1 <= step.K <= 1.1 for step in last):
            yield (
                "No exit loss is counted where the pipe enters the reservoir. If the problem wants one, "
                'add `Fitting("exit")`.'
            )
    for before, after in zip(pipes, pipes[1:], strict=False):
        between = main[before + 1 : after]
        if abs(main[before].area / main[after].area - 1) > 1e-9 and all(isinstance(s.element, Place) for s in between):
            yield "No loss is counted where the pipe changes size, since no fitting stands there."
            break


@cache
def _branch_flow() -> str:
    """The flow in one plain pipe under a head h, as sympy solves it."""
    Q, h, f, L, D, g = sp.symbols("Q h f L D g", positive=True)
    loss = f * L / D * (Q / (sp.pi * D**2 / 4)) ** 2 / (2 * g)
    (squared,) = sp.solve(sp.Eq(h, loss), Q**2)
    common, own = squared.as_independent(f, L, D)
    return (
        equals(plain(h), plain(loss))
        + r" \quad\Rightarrow\quad "
        + equals(plain(Q), times(root(plain(common)), root(plain(own))))
    )


def _shares(branches: Branches) -> list[Written]:
    if len(branches.plain_pipes) == len(branches.flows):
        one_f = len({f.expr for f, _, _ in branches.plain_pipes}) == 1
        weights = [root(over(power(D, 5), times(ONE if one_f else f, L))) for f, L, D in branches.plain_pipes]
    else:
        weights = [over(ONE, root(r)) for r in branches.resistances]
    return [over(weight, add(*weights)) for weight in weights]


def _parallel(energy: Energy, branches: Branches) -> Iterator[str]:
    Q, drop = energy.flow, branches.drop
    losses = [
        times(r, power(q, 2)) if m.expr != 0 else plain(0)
        for r, q, m in zip(branches.resistances, branches.flows, branches.meanings, strict=True)
    ]
    if branches.pumped:
        yield "The branches share their two ends, so each gives the same head, and their flows add up:"
        heads = [signed_sum([(1, lift), (-1, loss)]) for lift, loss in zip(branches.lifts, losses, strict=True)]
    else:
        yield "The branches share their two ends, so each loses the same head, and their flows add up:"
        heads = losses
    yield display(equals(drop, *heads), equals(Q, add(*branches.flows)))
    if meanings := [equals(r, m) for r, m in zip(branches.resistances, branches.meanings, strict=True) if m.expr != 0]:
        yield from (display(*meanings[start : start + 3]) for start in range(0, len(meanings), 3))
    if branches.pumped:
        return
    if energy.problem.unknown is None and [term.factor for term in energy.losses] == [drop]:
        yield f"Each branch carries $\\sqrt{{{drop.tex()}/r}}$."
        return
    if len(branches.plain_pipes) == len(branches.flows):
        yield "In any one branch,"
        yield display(_branch_flow())
        same = ", and $f$ cancels" * (len({f.expr for f, _, _ in branches.plain_pipes}) == 1)
        yield f"The first square root is the same for every branch, so the second decides each one's share{same}:"
    else:
        yield "So each branch's flow goes as $1/\\sqrt{r}$:"
    shares = _shares(branches)
    yield display(equals(over(branches.flows[0], Q), shares[0]))
    numbers = [energy.symbols.in_numbers(share.expr) for share in shares]
    if all(number.expr.is_number for number in numbers):
        yield display(*(equals(q, times(plain(n.expr), Q)) for q, n in zip(branches.flows, numbers, strict=True)))
    yield f"Together they lose ${equals(drop, times(branches.together, power(Q, 2)))}$."


def _hazen_williams(energy: Energy) -> Iterator[str]:
    if any(isinstance(e, Conduit) and e.law is HAZEN_WILLIAMS for e in energy.problem.everything()):
        k = number_tex(4.727 if energy.problem.units.us else 10.667)
        yield (
            "Hazen-Williams gives a pipe's loss from its $C$. Here $f$ stands for the value that gives that same loss:"
        )
        yield display(
            rf"f\,\dfrac{{L}}{{D}}\,\dfrac{{V^2}}{{2g}} = \dfrac{{{k}\,L\,Q^{{1.852}}}}"
            rf"{{C^{{1.852}}\,D^{{4.871}}}}"
        )


def _legend(energy: Energy) -> str:
    parts = [f"${K.tex()}$ for the {as_markdown(name)}" for K, name in energy.fittings.values()]
    pipes = [f"${tag}$ for {as_markdown(name)}" for tag, name in energy.pipe_names if name.split()[-1] != tag]
    lengths = [f"$L_{{{tag}}}$" for tag, _ in energy.pipe_names if f"L_{tag}" in energy.symbols.by_name]
    if pipes:
        parts.append(f"the subscripts {listing(pipes)}")
    elif len(lengths) > 1:
        parts.append(f"{', '.join(lengths)} for the pipes' lengths")
    for tag, owner in (("j", "the nozzle"), ("k", "a fitting's own bore")):
        parts += [f"the subscript ${tag}$ for {owner}"] * (f"V_{tag}" in energy.symbols.by_name)
    parts += [f"${b.drop.tex()}$ for the loss across the branches" for b in energy.parallels if not b.pumped]
    return f", writing {listing_all(parts)}" if parts else ""


def _known_velocities(energy: Energy) -> Iterator[str]:
    symbols, Q = energy.symbols, energy.flow
    for section in energy.main_sections:
        V = section.velocity
        if V.expr in symbols.given and energy.problem.rate and energy.problem.rate.field == "flow":
            worked = rf"{Q.tex(symbols.given)} \Big/ \left({section.area.tex(symbols.given)}\right)"
            yield display(equals(V, r"\dfrac{Q}{A}", worked, symbols.amount(symbols.given[V.expr], "velocity")))


def _numbers(energy: Energy, formula: Formula) -> str:
    """The formula in numbers, with its value if nothing is left to find, and its unit."""
    symbols, right = energy.symbols, formula.right_numbers
    if not formula.closed:
        return equals(formula.left_numbers, right)
    role = symbols.roles[formula.left.expr]
    value = [number_tex(float(right.expr))] if right.expr.is_number and right.expr.is_real else []
    unit = unit_tex(symbols.units.base_label(role))
    return equals(formula.left_numbers, right, *value) + (unit if value or not unit else rf"\qquad \text{{in}}{unit}")


def _steps(
    energy: Energy, formula: Formula, full: tuple[Written, Written], reduced: tuple[Written, Written]
) -> Iterator[str]:
    symbols, (start, end), (first, second) = energy.symbols, energy.problem.ends, energy.end_tags
    yield (f"**In full**, from {_end_name(start, first, 'upstream')} to {_end_name(end, second, 'downstream')}:")
    yield display(equals(*full))
    ends = zip(energy.end_steps(), energy.end_tags, strict=True)
    reasons = [*(reason for step, tag in ends for reason in _vanishing(energy, step, tag)), *_machines(energy)]
    yield "\n".join(f"- {reason.strip()}" for reason in reasons)
    yield f"**The losses**{_legend(energy)}:"
    yield display(equals("h_L", _losses(energy)))
    yield from _hazen_williams(energy)
    yield from _omissions(energy)
    for branches in energy.parallels:
        yield from _parallel(energy, branches)
    if energy.relations:
        yield "In this problem,"
        yield display(*(equals(*relation) for relation in energy.relations))
    yield "**What is left:**"
    yield display(equals(*reduced))
    yield from formula.before
    yield display(equals(formula.left, formula.right))
    used = set().union(*(symbols.expanded(side.expr).free_symbols for side in (formula.left, formula.right)))
    known = listing_all([f"${symbols.stated(symbol)}$" for symbol in symbols.given if symbol in used])
    if velocities := list(_known_velocities(energy)):
        yield "The velocity is the flow over the area:"
        yield from velocities
    yield f"**In numbers**, with {known}:"
    yield display(_numbers(energy, formula))
    yield from formula.after


def listing_all(items: list[str]) -> str:
    return listing([", ".join(items[:-1]), items[-1]] if len(items) > 1 else items)
