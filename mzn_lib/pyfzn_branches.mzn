% The position of the first condition that holds. The last one always does.
% A float that an if-then-else picks is looked up with it, which shows that the float is not continuous.
function var int: pyfzn_first_true(array [int] of var bool: c) =
  let { int: n = length(c); array [1..n] of var bool: holds = array1d(c) }
  in min([n] ++ [n - (n - k) * bool2int(holds[k]) | k in 1..n - 1]);

% Constrains nothing. It says that the value does not matter while the float is absent, so pyfzn may fix it then.
predicate pyfzn_optional_float(var bool: is_present, var float: value);

predicate pyfzn_optional_branches(array [int] of var bool: c, array [int] of var opt float: x, var opt float: y) =
  let { var int: taken = pyfzn_first_true(c) } in
  pyfzn_optional_float(occurs(y), deopt(y)) /\ forall (k in index_set(x)) (taken = k -> y = x[k]);
