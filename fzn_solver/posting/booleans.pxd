from fzn_solver.posting.context cimport Context
