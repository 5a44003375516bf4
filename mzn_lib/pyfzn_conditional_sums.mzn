% Mends `sum (i in S where c[i]) (e[i])` for a variable condition and float terms.
%
% MiniZinc makes each term `if c[i] then e[i] else 0 endif`. Since that 0 is an integer, it gives the result the
% bounds of e[i] alone, before any library sees it. Such a result is marked as a placeholder, and `sum` below
% swaps it for a variable with the right bounds.
annotation pyfzn_placeholder;

% Only this rewriting leaves an integer among float branches: a model's own `else 0` arrives as 0.0.
test pyfzn_has_lost_zero(array [int] of var float: branches, var float: result) =
  let { string: otherwise = show(branches[max(index_set(branches))]) } in
  if otherwise = "0" then lb(result) > 0.0 \/ ub(result) < 0.0 else false endif;

% MiniZinc remembers the result of a call, so each placeholder has just one of these.
function var float: pyfzn_term_for(var float: placeholder) :: promise_total =
  let { var min(0.0, lb(placeholder))..max(0.0, ub(placeholder)): term } in term;

% A placeholder with one value has become a constant, which can bear no mark.
predicate pyfzn_conditional_term(var bool: condition, var float: value, var float: placeholder) =
  assert(
    lb(placeholder) < ub(placeholder),
    "MiniZinc miscompiles a float sum with a variable `where` if one of its terms is a variable with only one value. " ++
    "Write `sum (i in S where c[i]) (e[i])` as `sum (i in S) (if c[i] then e[i] else 0.0 endif)`",
    annotate(placeholder, pyfzn_placeholder) /\
    array_var_float_element(1, [value], placeholder) /\
    array_var_float_element(2 - bool2int(condition), [value, 0.0], pyfzn_term_for(placeholder))
  );

% With two dimensions, the inner call is to MiniZinc's own `sum`.
function var float: sum(array [int] of var float: x) :: promise_total =
  sum(array2d(1..1, 1..length(x), [
    if has_ann(term, pyfzn_placeholder) then pyfzn_term_for(term) else term endif | term in x
  ]));
