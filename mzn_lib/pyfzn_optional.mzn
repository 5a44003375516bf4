% A solver's predicate cannot take optional variables, so it gets presences and values.

% `deopt` fails on a literal <>, and `default` can make a new variable.
function var int: pyfzn_value(var opt int: x) ::promise_total =
  let { bool: can_occur = if is_fixed(occurs(x)) then fix(occurs(x)) else true endif }
  in if can_occur then deopt(x) else 0 endif;

function array [int] of var int: pyfzn_values(array [int] of var opt int: start) =
  [pyfzn_value(s) | s in start];

function array [int] of var bool: pyfzn_presences(array [int] of var opt int: start) =
  [occurs(s) | s in start];
