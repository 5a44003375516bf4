# The plain data of the scheduling heuristics.

from fzn_solver.native cimport i32, i64

cdef enum:
    NONE = -1

# A precedence or a time lag, as one of its two activities sees it.
cdef struct Link:
    i64 lag
    i32 other

# A `Need` of the instance, or what a mode spends of a budget.
cdef struct Demand:
    i64 amount
    i64 lasting
    i32 resource
    i32 slot

# A `Mode` of the instance. Modes are numbered through all activities.
cdef struct ModeRecord:
    i64 duration
    double cost
    double held
    i32 machine  # the first resource that it needs, or NONE
    i32 slot  # in that resource's set-up times
    bint is_absent
    bint has_calendar

# An `Activity` of the instance.
cdef struct ActivityRecord:
    i64 release
    i64 latest_start
    i64 deadline
    i64 ideal_start
    i32 first_mode
    i32 mode_count
    i32 job
    i32 next_peer
    i32 holder  # the activity that keeps its resources until this one starts, or NONE
    i32 absent_mode

# From `low` to `high`, a function is slope * x + base.
cdef struct Stretch:
    i64 low
    i64 high
    double slope
    double base

# A `Cost` of the instance, with the range of its stretches in a shared list.
cdef struct CostRecord:
    i32 first
    i32 last
    bint is_end
    bint if_present
    bint is_held

# The load on a resource from `start` up to the next plateau.
cdef struct Plateau:
    i64 start
    i64 height

# Where the list scheduler has put an activity, and the sums over the list up to it.
cdef struct Placement:
    i64 start
    i64 end
    i64 floor  # below which a later activity does not let it start
    i64 last_end
    double cost
    double held
    double violation
    double ends
    i32 mode  # the absent one if it did not fit
    i32 retreats  # how often it has sent the list scheduler back

# The end of a machine's queue.
cdef struct Machine:
    i64 free
    i32 activity
    i32 slot
    bint has_setups
    bint is_setup_inside

# Put an activity, in one of its modes, at a position on that mode's machine.
cdef struct Move:
    i64 estimate
    i32 activity
    i32 mode
    i32 position
