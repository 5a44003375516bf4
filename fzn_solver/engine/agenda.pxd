cimport cython

from fzn_solver.engine.records cimport NONE, PRIORITIES, Event, Share, Tally
from fzn_solver.native cimport i32, i64, vector


@cython.final
cdef class Agenda:
    cdef vector[char] is_heeded  # per view, whether it has subscribers or shares
    cdef vector[vector[i32]] subscribers
    cdef vector[vector[Share]] shares
    cdef vector[vector[i32]] queues
    cdef vector[i32] heads
    cdef vector[char] priorities
    cdef vector[char] is_queued

    cdef void add_view(self) noexcept nogil
    cdef void add_propagator(self, i32 priority) noexcept nogil
    cdef void subscribe(self, i32 view, i32 propagator) noexcept nogil
    cdef void share(self, i32 view, i64 coefficient, Tally* tally) noexcept nogil
    cdef void free_memory(self) noexcept nogil


cdef inline void enqueue(Agenda agenda, i32 propagator) noexcept nogil:
    if not agenda.is_queued[propagator]:
        agenda.is_queued[propagator] = True
        agenda.queues[agenda.priorities[propagator]].push_back(propagator)


cdef inline i32 dequeue(Agenda agenda) noexcept nogil:
    cdef i32 priority, propagator
    cdef vector[i32]* queue
    for priority in range(PRIORITIES):
        queue = &agenda.queues[priority]
        if not queue.empty():
            propagator = queue[0][agenda.heads[priority]]
            agenda.heads[priority] += 1
            if agenda.heads[priority] == queue.size():
                queue.clear()
                agenda.heads[priority] = 0
            agenda.is_queued[propagator] = False
            return propagator
    return NONE


cdef inline void announce(Agenda agenda, Event* event) noexcept nogil:
    cdef i32 propagator
    cdef Share share
    if agenda.is_heeded[event.view]:
        for propagator in agenda.subscribers[event.view]:
            enqueue(agenda, propagator)
        for share in agenda.shares[event.view]:
            share.tally.slack -= share.coefficient * (event.bound - event.old_bound)
            if share.tally.slack < share.tally.reach:
                enqueue(agenda, share.tally.propagator)


cdef inline void retract(Agenda agenda, Event* event) noexcept nogil:
    cdef Share share
    if agenda.is_heeded[event.view]:
        for share in agenda.shares[event.view]:
            share.tally.slack += share.coefficient * (event.bound - event.old_bound)
