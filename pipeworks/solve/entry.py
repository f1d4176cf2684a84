"""`solve`, and the ways that other functions accept a problem or its solution."""

from typing import overload

from ..errors import InputError
from ..model.network import Network
from ..model.pipeline import Pipeline
from ..model.problem import Problem
from .network import NetworkSolution
from .passes import read_f
from .pipeline import PipelineSolution, solve_pipeline
from .results import Solution

Solved = PipelineSolution | NetworkSolution


def as_problem(thing: object, caller: str) -> Pipeline | Network:
    problem = thing.problem if isinstance(thing, Solution) else thing
    if isinstance(problem, Pipeline | Network):
        return problem
    mend = (
        f"Call it first, as in {getattr(thing, '__name__', 'f')}()."
        if callable(thing)
        else "Make one with pw.Pipeline(...)."
    )
    raise InputError(f"{caller} needs a Pipeline or a Network, but got a {type(thing).__name__}. {mend}")


def as_solution(thing: object, caller: str) -> Solved:
    return thing if isinstance(thing, Solved) else solve(as_problem(thing, caller))


@overload
def solve(problem: Pipeline, first_guess: float = ...) -> PipelineSolution: ...
@overload
def solve(problem: Network, first_guess: float = ...) -> NetworkSolution: ...
@overload
def solve(problem: Problem, first_guess: float = ...) -> Solved: ...
def solve(problem: Problem, first_guess: float = 0.02) -> Solved:
    """Solve a Pipeline for its unknown, or a Network for its flows and heads.

    `first_guess` is the f that a pipeline's hand passes start from. The answer does not depend on it.
    """
    problem, guess = as_problem(problem, "solve"), read_f(first_guess, "solve: first_guess")
    return NetworkSolution(problem) if isinstance(problem, Network) else solve_pipeline(problem, guess)
