include "pyfzn_meanings.mzn";

predicate fzn_cumulatives_reif(array [int] of var int: start, array [int] of var int: duration,
                               array [int] of var int: resource, array [int] of var int: machine,
                               array [int] of var int: bound, bool: is_upper_bound, int: min_machine,
                               var bool: b) =
  b <-> pyfzn_cumulatives_holds([true | s in start], array1d(start), array1d(duration), array1d(resource),
                                array1d(machine), bound, is_upper_bound, min_machine);
