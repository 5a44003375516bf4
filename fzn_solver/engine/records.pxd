# The engine's plain data.

from fzn_solver.engine.literal cimport Lit
from fzn_solver.native cimport i32, i64, i128

# An event's source is the index of a propagator, or one of these.
cdef enum:
    DECISION = -1
    CLAUSES = 0
    DIFFERENCES = 1

cdef enum:
    NONE = -1

# Propagators run in this order.
cdef enum:
    CHEAP = 0
    MODERATE = 1
    COSTLY = 2
    AT_ROOT_ONLY = 3
    PRIORITIES = 4

cdef struct Event:
    i64 bound
    i64 old_bound
    i32 view
    i32 previous  # the view's event before this one
    i32 ordinal  # among the view's events, from 1
    i32 shortcut  # the view's event whose ordinal is this one less its lowest bit, as in a Fenwick tree
    i32 source
    i32 token  # whatever the source needs to explain the event
    i32 level

# The sizes that backtracking restores.
cdef struct Level:
    i32 events
    i32 notes
    i32 saved

# Fills the slot before a clause's literals.
cdef packed struct ClauseHeader:
    i32 size
    float activity
    short glue
    short is_used  # since the last reduction

cdef struct Watch:
    i64 threshold  # the watched literal is false once the view reaches this
    Lit blocker
    i32 clause  # or `as_binary` of it, if the blocker is all the rest of the clause

# Spreads one view's watches over `count` lists, by threshold.
cdef struct Buckets:
    i64 base
    i32 shift
    i32 first
    i32 count

# guard -> source + delta <= target
cdef struct Edge:
    i64 delta
    Lit guard
    i32 source
    i32 target
    i32 index

# What a sum has to spare, as of the events that have been dispatched.
cdef struct Tally:
    i64 slack
    i64 reach  # the most that one term can add
    i32 propagator

cdef struct Share:
    i64 coefficient
    Tally* tally

cdef struct Term:
    i64 coefficient
    i64 reach  # at least the coefficient times the width of the domain
    i32 view

cdef struct Trigger:
    i64 threshold
    i32 edge

# A view that bounds another from below, at this distance.
cdef struct Cause:
    i128 gap
    i32 view

cdef struct Visit:
    i64 distance
    bint is_settled

# What conflict analysis knows of an event.
cdef struct Mark:
    i64 needed  # the bound of this event that the nogood relies on
    i64 tested  # the bound for which `verdict` was reached
    char seen
    char verdict

cdef struct Equality:
    i64 value
    Lit lit

cdef struct Range:
    i64 low
    i64 high

# Positions in a list of literals: first the conditions, then the cases.
cdef struct Disjunction:
    i32 conditions
    i32 cases
    i32 end

cdef struct Arc:
    Lit lit
    i32 target


cdef inline i32 as_binary(i32 clause) noexcept nogil:
    # Negative, and its own inverse.
    return ~clause


cdef inline bint is_below(Equality entry, i64 value) noexcept nogil:
    return entry.value < value


cdef inline bint ends_below(Range hole, i64 value) noexcept nogil:
    return hole.high < value
