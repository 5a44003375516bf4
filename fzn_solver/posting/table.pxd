from fzn_solver.flatzinc.items cimport Constraint
