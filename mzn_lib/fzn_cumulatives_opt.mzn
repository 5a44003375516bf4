% The standard library has no reified form, so it does not include one.
include "fzn_cumulatives_opt_reif.mzn";
include "pyfzn_optional.mzn";

predicate pyfzn_cumulatives_opt(array [int] of var bool: present, array [int] of var int: start,
                                array [int] of var int: duration, array [int] of var int: resource,
                                array [int] of var int: machine, array [int] of var int: bound,
                                bool: is_upper_bound, int: min_machine);

predicate fzn_cumulatives_opt(array [int] of var opt int: start, array [int] of var int: duration,
                              array [int] of var int: resource, array [int] of var int: machine,
                              array [int] of var int: bound, bool: is_upper_bound, int: min_machine) =
  pyfzn_cumulatives_opt(pyfzn_presences(start), pyfzn_values(start), duration, resource, machine, bound,
                        is_upper_bound, min_machine);
