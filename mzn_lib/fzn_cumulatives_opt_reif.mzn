include "pyfzn_meanings.mzn";
include "pyfzn_optional.mzn";

predicate fzn_cumulatives_opt_reif(array [int] of var opt int: start, array [int] of var int: duration,
                                   array [int] of var int: resource, array [int] of var int: machine,
                                   array [int] of var int: bound, bool: is_upper_bound, int: min_machine,
                                   var bool: b) =
  b <-> pyfzn_cumulatives_holds(pyfzn_presences(start), pyfzn_values(start), array1d(duration),
                                array1d(resource), array1d(machine), bound, is_upper_bound, min_machine);
