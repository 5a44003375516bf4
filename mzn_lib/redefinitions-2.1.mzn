predicate float_in(var float: x, float: l, float: u) = l <= x /\ x <= u;

% `as` has the two ends of each range. If all are single values, a look-up shows that x is not continuous.
% MiniZinc turns `x != c` into ranges that end next to c, and would write both those ends as c.
predicate float_dom(var float: x, array [int] of float: as) =
  let { set of int: ranges = 1..length(as) div 2 } in
  if forall (k in ranges) (as[2 * k - 1] = as[2 * k]) then
    let { var ranges: k } in array_float_element(k, [as[2 * j] | j in ranges], x)
  else
    float_dom_reif(x, as, true) /\
    forall (k in ranges diff {1}) (
      let { float: below = as[2 * k - 2]; float: above = as[2 * k - 1] } in
      if above - below <= 1e-15 * abs(above) + 1e-300 then float_ne(x, below + (above - below) / 2) else true endif
    )
  endif;

predicate float_dom_reif(var float: x, array [int] of float: as, var bool: b) =
  b <-> exists (k in 2..length(as) where k mod 2 = 0) (as[k - 1] <= x /\ x <= as[k]);
