include "pyfzn_branches.mzn";

predicate fzn_if_then_else_opt_float(
  array [int] of var bool: c, array [int] of opt float: x, var opt float: y
) = pyfzn_optional_branches(c, array1d(x), y);
