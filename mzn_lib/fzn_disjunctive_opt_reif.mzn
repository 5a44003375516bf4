include "pyfzn_meanings.mzn";
include "pyfzn_optional.mzn";

predicate fzn_disjunctive_opt_reif(array [int] of var opt int: start, array [int] of var int: duration,
                                   var bool: b) =
  b <-> pyfzn_disjunctive_holds(pyfzn_presences(start), pyfzn_values(start), array1d(duration), false);
