from fzn_solver.heuristics.model.annealing cimport ModelAnnealing
from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.editing cimport Editor
from fzn_solver.heuristics.model.evaluation cimport Evaluation
from fzn_solver.heuristics.model.loading cimport Loader
from fzn_solver.heuristics.model.tours cimport Tours


cdef class LocalSearch:
    cdef object graph
    cdef object news  # the last solution from elsewhere, until it is taken up
    cdef object news_objective
    cdef Loader loader
    cdef CompiledGraph compiled
    cdef Evaluation evaluation
    cdef Editor editor
    cdef readonly ModelAnnealing annealing
