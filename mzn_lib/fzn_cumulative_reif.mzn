include "pyfzn_meanings.mzn";

predicate fzn_cumulative_reif(array [int] of var int: start, array [int] of var int: duration,
                              array [int] of var int: resource, var int: capacity, var bool: b) =
  b <-> pyfzn_cumulative_holds([true | s in start], array1d(start), array1d(duration), array1d(resource),
                               capacity);
