cimport cython

from fzn_solver.flatzinc.builder cimport Builder, Declared
from fzn_solver.native cimport i32, i64


@cython.final
cdef class Scanner:
    cdef Builder builder
    cdef str text
    cdef Py_ssize_t position
    cdef Py_ssize_t end
    cdef Py_ssize_t next_checkpoint
    cdef dict ranges
    cdef list introduced
    cdef dict bare_annotations

    cdef inline Py_UCS4 at(self, Py_ssize_t position) noexcept
    cdef inline Py_UCS4 peek(self) noexcept
    cdef inline bint accept(self, Py_UCS4 mark) noexcept
    cdef inline void expect(self, Py_UCS4 mark)
    cdef inline bint continues_list(self) except -1
    cdef bint accept_twice(self, Py_UCS4 mark) noexcept
    cdef inline bint stands_here(self, str word) noexcept
    cdef bint accept_word(self, str word) noexcept
    cdef void expect_word(self, str word)
    cdef str word(self)
    cdef str name(self)
    cdef i64 integer(self) except? -1
    cdef inline Py_ssize_t after_digits(self, Py_ssize_t position) noexcept
    cdef Py_ssize_t end_of_float(self) noexcept
    cdef object real(self)
    cdef void item(self)
    cdef void predicate(self)
    cdef void declaration(self)
    cdef void constraint(self)
    cdef void solve(self, Py_ssize_t offset)
    cdef Declared scalar_type(self)
    cdef object float_range(self)
    cdef object int_set(self)
    cdef object range_from(self, i64 low)
    cdef object listed_set(self)
    cdef object expr(self, bint annotated, i32 depth)
    cdef object named(self, bint annotated, i32 depth)
    cdef str string(self)
    cdef list exprs(self, Py_UCS4 closing, bint annotated, i32 depth)
    cdef list annotations(self)
    cdef bint skips_bookkeeping(self) noexcept
    cdef i64 introduced_number(self) noexcept
    cdef void remember(self, i64 number, object value)
    cdef object annotation(self, str name, i32 depth)


cdef bint is_digit(Py_UCS4 character) noexcept
cdef bint is_word_part(Py_UCS4 character) noexcept
