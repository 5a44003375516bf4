from fzn_solver.posting.context cimport Context
from fzn_solver.posting.encoder cimport Encoder
