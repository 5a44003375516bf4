include "pyfzn_meanings.mzn";
include "pyfzn_optional.mzn";

predicate fzn_cumulative_opt_reif(array [int] of var opt int: start, array [int] of var int: duration,
                                  array [int] of var int: resource, var int: capacity, var bool: b) =
  b <-> pyfzn_cumulative_holds(pyfzn_presences(start), pyfzn_values(start), array1d(duration),
                               array1d(resource), capacity);
