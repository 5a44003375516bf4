from fzn_solver.posting.encoder cimport Encoder
