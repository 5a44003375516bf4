include "pyfzn_optional.mzn";

predicate pyfzn_disjunctive_strict_opt(array [int] of var bool: present, array [int] of var int: start,
                                       array [int] of var int: duration);

predicate fzn_disjunctive_strict_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  pyfzn_disjunctive_strict_opt(pyfzn_presences(start), pyfzn_values(start), duration);
