include "pyfzn_meanings.mzn";

predicate fzn_disjunctive_strict_reif(array [int] of var int: start, array [int] of var int: duration,
                                      var bool: b) =
  b <-> pyfzn_disjunctive_holds([true | s in start], array1d(start), array1d(duration), true);
