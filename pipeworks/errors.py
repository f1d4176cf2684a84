"""The two ways a problem can fail."""


class PipeworksError(Exception):
    """Base of every error that pipeworks raises on purpose."""

    def _render_traceback_(self) -> list[str]:
        # IPython prints these lines instead of the stack, which would bury the message.
        return [f"\x1b[1;31m{type(self).__name__}\x1b[0m: {self}"]


class InputError(PipeworksError, ValueError):
    """The description of the problem is wrong or incomplete."""


class NoSolution(PipeworksError):
    """The description is sound, but no physical answer satisfies it."""
