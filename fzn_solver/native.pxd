# Machine integers and the few C++ containers that compiled modules use.

cdef extern from *:
    ctypedef int i32 "int"
    # Cython ranks a typedef by its base type. Calling i64 a `long` makes i64 + i128 an i128.
    ctypedef long i64 "long long"
    ctypedef unsigned long u64 "unsigned long long"
    ctypedef long long i128 "__int128"

cdef extern from "<climits>":
    # A bound of -INF or INF means "no bound". Values lie strictly between the two.
    const i64 INF "LLONG_MAX"

# Declared without `except +`: a noexcept caller would swallow a failed allocation and search on.
# Instead the failure unwinds to the method that Python called, where setup.py has it caught.
cdef extern from "<vector>" namespace "std" nogil:
    cdef cppclass vector[T]:
        cppclass iterator:
            T& operator*()
            iterator operator++()
            iterator operator+(i64)
            i32 operator-(iterator)
            bint operator!=(iterator)
        vector()
        T& operator[](i64)
        iterator begin()
        iterator end()
        i32 size()  # unsigned to C++: store it before comparing it with a negative number
        bint empty()
        T& back()
        void push_back(T&)
        void pop_back()
        void insert(iterator, T&)
        void erase(iterator)
        void erase(iterator, iterator)
        void clear()
        void reserve(size_t)
        void resize(i32)
        void resize(i32, T&)
        void assign(i32, T&)

cdef extern from "<utility>" namespace "std" nogil:
    cdef cppclass pair[T, U]:
        T first
        U second
        pair()
        pair(T, U)

cdef extern from "<algorithm>" namespace "std" nogil:
    void sort[Iterator](Iterator first, Iterator last)
    void stable_sort[Iterator, Less](Iterator first, Iterator last, Less comes_first)
    void push_heap[Iterator](Iterator first, Iterator last)
    void pop_heap[Iterator](Iterator first, Iterator last)
    Iterator lower_bound[Iterator, T](Iterator first, Iterator last, const T& value)
    Iterator lower_bound[Iterator, T, Less](Iterator first, Iterator last, const T& value, Less is_below)

cdef extern from "<cmath>" namespace "std" nogil:
    double log(double x)
    double fabs(double x)
    double floor(double x)
    double sqrt(double x)
    double exp(double x)

cdef extern from * nogil:
    i32 trailing_zeros "__builtin_ctzll"(u64 word)

ctypedef pair[i64, i32] Keyed


cdef inline Keyed keyed(i64 key, i32 item) noexcept nogil:
    return pair[i64, i32](key, item)


cdef inline i128 wide(i64 value) noexcept nogil:
    return value


cdef inline i64 narrow(i128 bound) noexcept nogil:
    # The nearest bound that a literal can hold.
    return INF if bound >= INF else 1 - INF if bound <= -INF else <i64>bound


cdef inline i128 floor_div(i128 dividend, i64 positive) noexcept nogil:
    if positive == 1:
        return dividend
    return dividend // positive if dividend >= 0 else -((positive - 1 - dividend) // positive)


cdef inline i128 ceil_div(i128 dividend, i64 positive) noexcept nogil:
    return -floor_div(-dividend, positive)
