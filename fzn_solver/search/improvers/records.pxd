# The improvers' plain data.

from fzn_solver.native cimport i32, i64

cdef struct Link:
    i64 lag
    i32 other

cdef struct Need:
    i64 demand
    i32 resource

# Put an activity, in one of its modes, at a position on that mode's machine.
cdef struct Move:
    i64 estimate
    i32 activity
    i32 mode
    i32 position
