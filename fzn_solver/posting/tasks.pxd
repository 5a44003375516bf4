from fzn_solver.posting.encoder cimport Encoder


cdef class TaskEncoder(Encoder):
    cdef readonly list tasks
    cdef readonly dict on_resources
    cdef readonly list workloads
    cdef readonly dict pairs
    cdef readonly set kept_apart
    cdef readonly dict options
    cdef readonly dict choices
    cdef public bint allows_pairs
    cdef dict _known
    cdef dict _orders
    cdef dict _wholes
    cdef list _to_probe
    cdef dict _ends
    cdef dict _limits
