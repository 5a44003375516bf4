from fzn_solver.engine.store cimport Store
