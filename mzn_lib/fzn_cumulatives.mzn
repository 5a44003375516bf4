% The standard library has no reified form, so it does not include one.
include "fzn_cumulatives_reif.mzn";

predicate fzn_cumulatives(array [int] of var int: start, array [int] of var int: duration,
                          array [int] of var int: resource, array [int] of var int: machine,
                          array [int] of var int: bound, bool: is_upper_bound, int: min_machine);
