from fzn_solver.search.branching.brancher import no_decision as no_decision
from fzn_solver.search.branching.brancher import towards_low as towards_low
