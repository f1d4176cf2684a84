"""`derive` and `working`, for either kind of problem."""

from ..model.network import Network
from ..results.entry import Posed, as_problem, as_state
from ..solve.network_state import NetworkState
from .line_derivation import Derivation, derive_line
from .line_working import LineWorking
from .network_working import NetworkDerivation, network_blocks
from .page import Page


def derive(problem: Posed) -> Derivation | NetworkDerivation:
    """The energy equation, term by term and rearranged; for a network, continuity and the loop equations."""
    problem = as_problem(problem, "derive")
    return NetworkDerivation(problem) if isinstance(problem, Network) else derive_line(problem)


def working(solution: Posed) -> Page:
    """The whole solution by hand: given, find, equation, passes and answer. `.save("name.md")` writes it to a file."""
    solved = as_state(solution, "working")
    return Page(network_blocks(solved) if isinstance(solved, NetworkState) else LineWorking(solved).blocks())
