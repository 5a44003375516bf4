cimport cython

from fzn_solver.engine.literal cimport Lit, opposite
from fzn_solver.engine.records cimport NONE, Event, Level
from fzn_solver.native cimport INF, Keyed, i32, i64, vector


@cython.final
cdef class Store:
    cdef vector[i64] lower
    cdef vector[i64] root_lower
    cdef vector[i64] last_value  # per variable, the value it had when it was last fixed
    cdef vector[i32] latest  # per view, its newest event
    cdef vector[Event] trail
    cdef vector[Level] levels
    cdef vector[i64] notes  # what propagators jot down to explain later; undone with the trail
    cdef vector[Lit] saved  # reasons given in advance; undone with the trail
    cdef vector[Lit] reason  # the explanation being written
    cdef vector[Keyed] scratch  # for whoever writes it
    cdef i32 now  # the trail position being explained
    cdef Event failure  # the change that could not be made
    cdef readonly i32 overflow_view
    cdef readonly i32 overflow_source
    cdef readonly i64 work  # a deterministic clock

    cdef i32 new_variable(self, i64 low, i64 high) noexcept nogil
    cdef bint tighten(self, Lit lit, i32 source, i32 token) noexcept nogil
    cdef bint fail(self, Lit lit, i32 source, i32 token) noexcept nogil
    cdef void open_level(self) noexcept nogil
    cdef void backtrack(self, i32 level) noexcept nogil
    cdef void clear_level(self) noexcept nogil
    cdef inline void undo(self, Level kept) noexcept nogil
    cdef void commit_root(self) noexcept nogil
    cdef i32 save_reason(self) noexcept nogil
    cdef void load_reason(self, i32 start) noexcept nogil


cdef inline i64 lb(Store store, i32 view) noexcept nogil:
    return store.lower[view]


cdef inline i64 ub(Store store, i32 view) noexcept nogil:
    return -store.lower[opposite(view)]


cdef inline bint is_fixed(Store store, i32 view) noexcept nogil:
    return lb(store, view) == ub(store, view)


cdef inline bint is_true(Store store, Lit lit) noexcept nogil:
    return lb(store, lit.view) >= lit.bound


cdef inline bint is_false(Store store, Lit lit) noexcept nogil:
    return ub(store, lit.view) < lit.bound


cdef inline Lit at_lb(Store store, i32 view) noexcept nogil:
    return Lit(view, lb(store, view))


cdef inline Lit at_ub(Store store, i32 view) noexcept nogil:
    return at_lb(store, opposite(view))


cdef inline bint raise_bound(Store store, Lit lit, i32 source, i32 token) noexcept nogil:
    # `tighten` for a literal that is not yet true, inlined into the hottest loops.
    cdef Event event
    if is_false(store, lit) or lit.bound == INF:
        return store.fail(lit, source, token)
    event = Event(lit.bound, lb(store, lit.view), lit.view, store.latest[lit.view], 1, NONE, source, token, store.levels.size())
    if event.previous != NONE:
        link(store, &event)
    store.latest[lit.view] = store.trail.size()
    store.lower[lit.view] = lit.bound
    store.trail.push_back(event)
    return True


cdef inline void link(Store store, Event* event) noexcept nogil:
    # With shortcuts, a look-up among a view's n events takes O(log² n) steps (Fenwick, 1994).
    cdef i32 rest = store.trail[event.previous].ordinal + 1
    event.ordinal = rest
    event.shortcut = event.previous
    while rest % 2 == 0:
        event.shortcut = store.trail[event.shortcut].shortcut
        rest //= 2


cdef inline void because(Store store, Lit lit) noexcept nogil:
    store.reason.push_back(lit)


cdef inline i64 past_lb(Store store, i32 view) noexcept nogil:
    # The bound just before the event being explained.
    cdef i32 position = store.latest[view]
    if position < store.now:
        return store.lower[view]
    cdef Event* event = &store.trail[position]
    while event.previous >= store.now:
        event = &store.trail[event.shortcut if event.shortcut >= store.now else event.previous]
    return event.old_bound


cdef inline i64 past_ub(Store store, i32 view) noexcept nogil:
    return -past_lb(store, opposite(view))


cdef inline bint was_true(Store store, Lit lit) noexcept nogil:
    return past_lb(store, lit.view) >= lit.bound


cdef inline bint was_false(Store store, Lit lit) noexcept nogil:
    return past_ub(store, lit.view) < lit.bound


cdef inline i32 event_of(Store store, Lit lit) noexcept nogil:
    # The event that made a true literal true, or -1 if it holds at the root.
    if store.root_lower[lit.view] >= lit.bound:
        return -1
    cdef i32 position = store.latest[lit.view]
    cdef Event* event = &store.trail[position]
    while event.old_bound >= lit.bound:
        if event.shortcut >= 0 and store.trail[event.shortcut].bound >= lit.bound:
            position = event.shortcut
        else:
            position = event.previous
        event = &store.trail[position]
    return position
