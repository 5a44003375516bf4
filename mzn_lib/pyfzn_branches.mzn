% The position of the first condition that holds. The last one always does.
% A float that an if-then-else picks is looked up with it, which shows that the float is not continuous.
function var int: pyfzn_first_true(array [int] of var bool: c) =
  let { int: n = length(c); array [1..n] of var bool: holds = array1d(c) }
  in min([n] ++ [n - (n - k) * bool2int(holds[k]) | k in 1..n - 1]);
