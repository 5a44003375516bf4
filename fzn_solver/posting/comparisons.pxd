from fzn_solver.posting.context cimport Context
from fzn_solver.flatzinc.items cimport Variable
