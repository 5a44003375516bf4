cdef void give_up() noexcept nogil
