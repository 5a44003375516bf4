include "pyfzn_optional.mzn";

predicate pyfzn_cumulative_opt(array [int] of var bool: present, array [int] of var int: start,
                               array [int] of var int: duration, array [int] of var int: resource,
                               var int: capacity);

predicate fzn_cumulative_opt(array [int] of var opt int: start, array [int] of var int: duration,
                             array [int] of var int: resource, var int: capacity) =
  pyfzn_cumulative_opt(pyfzn_presences(start), pyfzn_values(start), duration, resource, capacity);
