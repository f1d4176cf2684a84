"""What `check` returns."""

from dataclasses import dataclass

from ..text import as_html


@dataclass(frozen=True, repr=False)
class Verdict:
    """Whether the answer is `correct`, and a `hint` that never gives it away.

    `causes` are the known mistakes that the hint asks about, two at most. `marks` has one mark for each line of
    working, and is empty for a number alone.
    """

    correct: bool
    hint: str
    causes: tuple[str, ...] = ()
    marks: tuple[str, ...] = ()
    pending: bool = False  # nothing is wrong, but there is no final answer yet

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        sign, _ = self._look()
        return f"{sign} {self.hint}"

    def _repr_html_(self) -> str:
        _, colour = self._look()
        return f'<div style="border-left:5px solid {colour};padding:4px 10px">{as_html(repr(self))}</div>'

    def _look(self) -> tuple[str, str]:
        if self.correct:
            return "✔", "#2e9e44"
        return ("…", "#888") if self.pending else ("✘", "#d9480f")
