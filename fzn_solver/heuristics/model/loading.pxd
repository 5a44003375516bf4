cimport cython

from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.editing cimport Editor
from fzn_solver.heuristics.model.evaluation cimport Evaluation
from fzn_solver.heuristics.model.penalties cimport Penalties
from fzn_solver.heuristics.model.values cimport NodeValues


@cython.final
cdef class Loader:
    cdef object graph
    cdef object permutations
    cdef CompiledGraph compiled
    cdef Evaluation evaluation
    cdef NodeValues values
    cdef Editor editor
    cdef Penalties penalties
