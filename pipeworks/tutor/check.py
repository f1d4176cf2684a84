"""The public door to marking."""

from ..inputs.parse import Typed
from ..results.entry import Posed, as_state
from .answer import mark_answer
from .verdict import Verdict


def check(problem: Posed, answer: "Typed | None", at: str | int | None = None) -> Verdict:
    """Mark your `answer` for the unknown, in any unit, allowing 2.5% for rounding and an f read off the chart.

    With `at`, mark a value at a point, pipe, pump, turbine or node of that name; its unit tells what is meant.
    `at=0` is the first pipe, and `at="head loss"` and `at="pressure drop"` are for the whole line.
    A head may be answered as a pressure, or in J/kg.

    The verdict has `.correct`, and a `.hint` that never gives the value away. If a known mistake would give your
    number, the hint asks whether you made it, and `.causes` lists those questions.

    >>> line = pw.Pipeline(pw.Pipe("100 m", "10 cm", f=0.02), velocity="2 m/s", fluid=pw.water())
    >>> pw.check(line, "4.08 m")
    ✔ Correct.
    >>> pw.check(line, "1.02 m").causes
    ("Did you mix up Fanning's f and Darcy's, which is four times as large?",)
    """
    return mark_answer(as_state(problem, "check"), answer, at)
