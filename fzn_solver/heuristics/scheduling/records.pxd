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

# From `low` to `high`, a function is slope * x + base.
cdef struct Stretch:
    i64 low
    i64 high
    double slope
    double base

# What a mode needs of a resource: `demand` while it runs, and `lasting` ever after.
cdef struct Want:
    i64 demand
    i64 lasting
    i32 resource
    i32 slot  # its row and column in the set-up times

# A mode, as the decoder sees it.
cdef struct Way:
    i64 duration
    double cost
    double held
    bint is_absent
    bint has_calendar

# An activity, as the decoder sees it.
cdef struct Item:
    i64 release
    i64 latest_start
    i64 deadline
    i64 ideal_start
    i32 first_mode
    i32 mode_count
    i32 job
    i32 next_peer  # in a ring of the activities that one choice decides
    i32 holder  # the activity that keeps its resources until this one starts
    i32 absent_mode  # if it may be left out on its own

# A cost on the start or the end of an activity, and its stretches in a shared list.
cdef struct Charge:
    i32 first
    i32 last
    bint is_end
    bint if_present
    bint is_held

# Where the decoder has put an activity, and the sums over the list up to it.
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
    i32 cause  # the activity that it waits for
    i32 retreats  # how often it has sent the decoder back

cdef struct Machine:
    i64 free
    i32 activity
    i32 slot
    bint has_setups
    bint is_setup_inside
