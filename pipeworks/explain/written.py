"""sympy expressions that remember how a textbook would write them.

sympy sorts terms and merges fractions, which tears V²/2g apart. A `Written` carries the real expression together
with its layout, and prints that layout in symbols or with numbers in their places.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from ..text import SUPERSCRIPTS, digits

Expr = Any
Values = Mapping[Expr, float]
_LOWER = str.maketrans(SUPERSCRIPTS, "0123456789-")


def number_tex(value: float, count: int = 5, *, trim: bool = True) -> str:
    count += count == 5 and math.isclose(float(f"{value:.6g}"), value, rel_tol=1e-12)  # 9.80665 stays whole
    mantissa, exponent = digits(value, count, trim=trim)
    return rf"{mantissa} \times 10^{{{exponent}}}" if exponent else mantissa


def unit_tex(label: str) -> str:
    text = re.sub(f"[{SUPERSCRIPTS}]+", lambda m: f"^{{{m[0].translate(_LOWER)}}}", label)
    text = text.replace("·", r"{\cdot}").replace("_", r"\_")
    return rf"\ \mathrm{{{text}}}" if label else ""


def _bracket(tex: str) -> str:
    return rf"\left({tex}\right)"


def _in_place(value: float) -> str:
    tex = number_tex(value)
    return _bracket(tex) if value < 0 or "times" in tex else tex


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _print_Float(self, expr: Expr) -> str:
        return number_tex(float(expr))

    def _as_ordered_terms(self, expr: Expr, order: object = None) -> list[Expr]:
        """Added terms before subtracted ones, and constants first: 1.7 + 100 f."""
        return sorted(expr.as_ordered_terms(), key=lambda t: (t.could_extract_minus_sign(), len(t.free_symbols)))


@dataclass(frozen=True)
class Written:
    expr: Expr
    _layout: Callable[[Values], str]
    kind: str = "atom"  # or "sum", "product", "fraction"

    def tex(self, values: Values | None = None) -> str:
        return self._layout(values or {})

    def tight(self, values: Values, *loose: str) -> str:
        return _bracket(self.tex(values)) if self.kind in loose else self.tex(values)


def plain(expr: Expr) -> Written:
    """An expression as sympy lays it out."""
    expr = sp.sympify(expr)

    def layout(values: Values) -> str:
        names = {symbol: _in_place(values[symbol]) for symbol in expr.free_symbols if symbol in values}
        return str(_Printer({"symbol_names": names, "mul_symbol": "times" if names else None}).doprint(expr)).replace(
            r"\frac", r"\frac" if expr.is_Pow else r"\dfrac"
        )

    return Written(
        expr,
        layout,
        "sum"
        if expr.is_Add or expr.could_extract_minus_sign()
        else "atom"
        if expr.is_Atom and "times" not in layout({})
        else "product",
    )


ONE, ZERO = plain(1), plain(0)


def signed_sum(terms: Iterable[tuple[int, Written]]) -> Written:
    kept = [(sign, term) for sign, term in terms if term.expr != 0]
    if not kept or (len(kept) == 1 and kept[0][0] > 0):
        return kept[0][1] if kept else ZERO

    def layout(values: Values) -> str:
        parts = (f"+ {term.tex(values)}" if sign > 0 else f"- {term.tight(values, 'sum')}" for sign, term in kept)
        return " ".join(parts).removeprefix("+ ").replace("+ -", "-")

    return Written(sp.Add(*(sign * term.expr for sign, term in kept)), layout, "sum")


def add(*terms: Written) -> Written:
    return signed_sum((1, term) for term in terms)


def times(*factors: Written) -> Written:
    kept = [factor for factor in factors if factor.expr != 1]
    if len(kept) < 2:
        return kept[0] if kept else ONE

    def layout(values: Values) -> str:
        numeric = any(symbol in values for factor in kept for symbol in factor.expr.free_symbols)
        texts = [factor.tight(values, "sum") for factor in kept]
        return (r" \times " if numeric or any(text[0].isdigit() for text in texts[1:]) else r"\,").join(texts)

    return Written(sp.Mul(*(factor.expr for factor in kept)), layout, "product")


def over(top: Written, bottom: Written) -> Written:
    if bottom.expr == 1:
        return top
    return Written(top.expr / bottom.expr, lambda v: rf"\dfrac{{{top.tex(v)}}}{{{bottom.tex(v)}}}", "fraction")


def power(base: Written, exponent: Expr) -> Written:
    exponent = sp.sympify(exponent)
    if exponent == 1:
        return base
    if exponent == sp.S.Half:
        return Written(
            sp.sqrt(base.expr, evaluate=base.expr.is_number), lambda v: rf"\sqrt{{{base.tex(v)}}}", "product"
        )
    shown = f"{float(exponent):g}" if exponent.is_Float else str(exponent)
    return Written(
        base.expr**exponent, lambda v: f"{base.tight(v, 'sum', 'product', 'fraction')}^{{{shown}}}", "product"
    )


def root(inside: Written) -> Written:
    return power(inside, sp.S.Half)


def equals(*sides: Written | str) -> str:
    """'a = b = c', leaving out a side that repeats the one before."""
    texts = [side if isinstance(side, str) else side.tex() for side in sides]
    return " = ".join(text for index, text in enumerate(texts) if index == 0 or text != texts[index - 1])


def rounded(expr: Expr) -> Expr:
    """With its decimals cut to seven figures, and its layout kept."""
    if expr.is_Float:
        return sp.Float(expr, 7)
    return expr.func(*map(rounded, expr.args), evaluate=expr.is_Add or expr.is_Mul) if expr.args else expr


def equation(left: Written, right: Written) -> Expr:
    return sp.Eq(left.expr, right.expr, evaluate=False)
