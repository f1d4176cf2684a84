"""The symbols of one derivation, with their values in the units of a hand calculation."""

import sympy as sp

from ..model.problem import Problem
from .written import Expr, Written, number_tex, plain, unit_tex

_SIGNED = ("z", "p")


class Symbols:
    def __init__(self, problem: Problem) -> None:
        self.units = problem.units
        self.by_name: dict[str, Expr] = {}
        self.roles: dict[Expr, str] = {}
        self.given: dict[Expr, float] = {}  # stated by the problem, or following at once from it
        self.found: dict[Expr, float] = {}  # known only once the problem is solved
        self.definitions: dict[Expr, Expr] = {}
        self.g = self.new("g", "acceleration", problem.medium.g)
        self.gamma = self.new("gamma", "specific_weight", problem.medium.gamma)

    def new(
        self, name: str, role: str, si: float | None = None, *, tag: str = "", given: bool = True, signed: bool = False
    ) -> Written:
        signed = signed or name in _SIGNED
        name = f"{name}_{tag}" if tag else name
        while name in self.by_name:
            name += "x" if "_" in name else "_0"
        symbol = self.by_name[name] = sp.Symbol(name, real=True) if signed else sp.Symbol(name, positive=True)
        self.roles[symbol] = role
        if si is not None:
            (self.given if given else self.found)[symbol] = self.units.base(si, role)
        return plain(symbol)

    def define(self, symbol: Written, meaning: Written) -> None:
        self.definitions[symbol.expr] = meaning.expr

    def expanded(self, expr: Expr) -> Expr:
        """With every defined symbol replaced by what it stands for."""
        while expr.free_symbols & self.definitions.keys():
            expr = expr.xreplace(self.definitions)
        return expr

    def in_numbers(self, expr: Expr) -> Written:
        """With the givens put in and multiplied out, which leaves the unknown and each f that waits for Re."""
        numbers = {symbol: sp.Float(value) for symbol, value in self.given.items()} | {sp.pi: sp.pi.evalf()}
        expr = sp.expand_mul(self.expanded(expr).xreplace(numbers))
        expr = expr.xreplace({x: x.evalf() for x in expr.atoms(sp.Pow) if x.is_number})
        return plain(expr.xreplace({x: sp.S.One * int(x) for x in expr.atoms(sp.Float) if abs(float(x)) == 1}))

    @property
    def solved(self) -> dict[Expr, float]:
        return self.given | self.found

    def amount(self, value: float, role: str, count: int = 5) -> str:
        """A value in hand units, as LaTeX."""
        return number_tex(value, count) + unit_tex(self.units.base_label(role))

    def stated(self, symbol: Expr, count: int = 5) -> str:
        return f"{plain(symbol).tex()} = {self.amount(self.solved[symbol], self.roles[symbol], count)}"
