include "pyfzn_branches.mzn";
include "pyfzn_conditional_sums.mzn";

predicate fzn_if_then_else_var_float(array [int] of var bool: c, array [int] of var float: x, var float: y) =
  if pyfzn_has_lost_zero(x, y) then
    pyfzn_conditional_term(c[1], x[1], y)
  else
    array_var_float_element(pyfzn_first_true(c), array1d(x), y)
  endif;
