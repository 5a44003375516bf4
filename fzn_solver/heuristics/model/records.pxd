# The plain data of local search on the model.

from fzn_solver.native cimport i32, i64

cdef enum:
    NONE = -1

# Each `Op` of the graph, and a node that stands for a block in the queue.
cdef enum:
    DECISION, DERIVED, SUM, CHECK, AT_MOST_ZERO, IS_ZERO, AT_MOST, EQUALS, MAXIMUM, PRODUCT, QUOTIENT, POWER
    LOOKUP, ELEMENT, ARRAY, DUPLICATES, STRAYS, OVERLOAD, NORM, BLOCK

# Each `PushKind`.
cdef enum:
    LEAST, LOOSE, EXACT, IF_EARLIER, WINDOW

# Each `ListKind`.
cdef enum:
    MACHINE, CAPACITY, PLANE

# Whether a node waits to be evaluated. A dormant one is never woken.
cdef enum:
    IDLE, QUEUED, DORMANT

# What a reader is: a node, an arc that is pushed or switched, a booking, or a resource.
cdef enum:
    OF_NODE, OF_ARC, OF_SWITCH, OF_BOOKING, OF_RESOURCE

# An operand of the graph.
cdef struct Affine:
    i64 scale
    i64 offset
    i32 node

# A node of the graph, with its present state.
cdef struct Vertex:
    i64 value
    i64 raw  # before it is cut off or compared; for a derived node, before it waits for a resource
    i64 excess  # its violation
    i64 low
    i64 high
    i32 op
    i32 state
    bint is_cell  # of an array
    bint is_listed  # as the start of a booking
    i32 sums  # where its readers begin, kind by kind, in the one list of them
    i32 equalities
    i32 thresholds
    i32 others
    i32 end
    i32 touches  # how often it has been evaluated
    i32 changed  # the last move that changed its value
    i32 level
    i32 next_queued
    i32 block
    i32 position  # in the list, or NONE outside a block
    i32 first  # its operands
    i32 last
    i32 data  # the first cell of its table or array; a derived node's floor, which its lift follows
    i32 size  # of its table or array, or of a derived node's list of gaps
    i64 constant  # for an element, its array

# What must hear of a change in a node. The number is a coefficient, a constant to compare with, or a kind.
cdef struct Listener:
    i64 number
    i32 item

cdef struct Saved:
    i64 value
    i64 raw
    i64 excess
    i32 node

# A `Push` of the graph. Without an index, `target` is a node, and otherwise an array.
cdef struct PushRecord:
    Affine source
    Affine lag
    i32 kind
    i32 target
    bint is_indexed
    Affine guard
    Affine index

cdef struct BookingRecord:
    Affine start
    Affine length
    Affine amount
    Affine lane
    i32 resource
    i32 setup  # its row and column in the set-up times
    i32 slot  # in the resource's queue, or NONE

cdef struct ResourceRecord:
    Affine capacity
    i32 kind
    i32 first  # its bookings
    i32 last
    bint has_downtimes
    bint is_dormant

# A range of the list, and how far its evaluation has come.
cdef struct BlockRecord:
    i32 node
    i32 first
    i32 last
    i32 first_queued
    i32 queued
    i32 cursor
    i32 deadlocks  # the cycles that have failed, or NONE once one has held

# A state to return to: the length of each trail.
cdef struct Checkpoint:
    double penalty
    i32 values
    i32 followers
    i32 arcs
    i32 booked
    i32 queues
    i32 order


cdef inline i64 value_of(Vertex* nodes, Affine* operand) noexcept nogil:
    return operand.scale * nodes[operand.node].value + operand.offset


cdef inline i64 clamped(i64 value, i64 low, i64 high) noexcept nogil:
    return low if value < low else high if value > high else value


cdef inline bint is_sum(i32 op) noexcept nogil:
    return SUM <= op <= IS_ZERO
