# A variable has two views, itself and its negation. A literal says "view >= bound".

from fzn_solver.native cimport i32, i64

cdef packed struct Lit:
    i32 view
    i64 bound


cdef inline i32 opposite(i32 view) noexcept nogil:
    return view ^ 1


cdef inline i32 variable_of(i32 view) noexcept nogil:
    return view >> 1


cdef inline i32 view_of(i32 variable) noexcept nogil:
    return variable << 1


cdef inline Lit geq(i32 view, i64 bound) noexcept nogil:
    return Lit(view, bound)


cdef inline Lit leq(i32 view, i64 bound) noexcept nogil:
    return Lit(opposite(view), -bound)


cdef inline Lit negate(Lit lit) noexcept nogil:
    return Lit(opposite(lit.view), 1 - lit.bound)


# View 0 is the constant zero.
cdef inline Lit true_lit() noexcept nogil:
    return Lit(0, 0)


cdef inline Lit false_lit() noexcept nogil:
    return Lit(1, 1)


cdef inline Lit from_pair(tuple literal):
    return Lit(literal[0], literal[1])


cdef inline tuple to_pair(Lit lit):
    return (lit.view, lit.bound)
