% Internal to `pyfzn explain`: labels for the turns of loops, a guard for each part of a constraint,
% and resources whose tasks have guards.
include "pyfzn_optional.mzn";
include "fzn_cumulative_opt.mzn";
include "fzn_disjunctive_opt.mzn";
include "fzn_disjunctive_strict_opt.mzn";

test pyfzn_is_certain(var bool: b) = if is_fixed(b) then fix(b) else false endif;

% `v in source` becomes `k in pyfzn_places(source), v in pyfzn_at(source, k)`. All of a set is in one place.
function set of int: pyfzn_places(var set of $$E: source) = 1..1;
function set of int: pyfzn_places(array [$X] of any $T: source) = 1..length(source);

function set of $$E: pyfzn_at(set of $$E: source, int: place) = source;
function var set of $$E: pyfzn_at(var set of $$E: source, int: place) = source;
function array [int] of any $T: pyfzn_at(array [$X] of any $T: source, int: place) = [array1d(source)[place]];

% Whether a loop's variable is told by its value. That goes by type, since what is fixed differs between compilations.
test pyfzn_is_value($$E: x) = true;
test pyfzn_is_value(bool: x) = true;
test pyfzn_is_value(float: x) = true;
test pyfzn_is_value(string: x) = true;
test pyfzn_is_value(set of $$E: x) = true;
test pyfzn_is_value(any $T: x) = false;

% The index along one dimension, in which a step passes over `stride` places.
function string: pyfzn_index(set of $$E: indices, int: place, int: stride) =
  show(indices[((place - 1) div stride) mod card(indices) + 1]);

% The indices of a place in an array, as the model would write them.
function string: pyfzn_indices(var set of $$E: source, int: place) = "";

function string: pyfzn_indices(array [$$A] of any $T: source, int: place) =
  pyfzn_index(index_set(source), place, 1);

function string: pyfzn_indices(array [$$A, $$B] of any $T: source, int: place) =
  pyfzn_index(index_set_1of2(source), place, card(index_set_2of2(source))) ++ "," ++
  pyfzn_index(index_set_2of2(source), place, 1);

function string: pyfzn_indices(array [$$A, $$B, $$C] of any $T: source, int: place) =
  pyfzn_index(index_set_1of3(source), place, card(index_set_2of3(source)) * card(index_set_3of3(source))) ++ "," ++
  pyfzn_index(index_set_2of3(source), place, card(index_set_3of3(source))) ++ "," ++
  pyfzn_index(index_set_3of3(source), place, 1);

function string: pyfzn_indices(array [$X] of any $T: source, int: place) = "element " ++ show(place);

% `loops` has a line for each of the loops around the leaf. A part that is no task has 0 for `task`.
predicate pyfzn_part(var bool: guard, int: leaf, string: loops, int: task, var int: start);

function var bool: pyfzn_guard(int: leaf, string: loops, int: task, var int: start) ::promise_total =
  let { var bool: guard; constraint pyfzn_part(guard, leaf, loops, task, start) } in guard;

function var bool: pyfzn_guard(int: leaf, string: loops) = pyfzn_guard(leaf, loops, 0, 0);

function array [int] of var bool: pyfzn_guards(int: leaf, string: loops, array [int] of var opt int: start) =
  [pyfzn_guard(leaf, loops, k, pyfzn_value(start[k])) | k in index_set(start)];

function array [int] of var bool: pyfzn_on(array [int] of var bool: guard, array [int] of var opt int: start) =
  [guard[k] /\ occurs(start[k]) | k in index_set(start)];

% A resource asks that an amount be not negative even of an absent task, but must ask nothing of one that is left out.
function var int: pyfzn_amount(var bool: guard, var int: x) =
  if lb(x) >= 0 then x else let { constraint guard -> x >= 0 } in max(0, x) endif;

function array [int] of var int: pyfzn_amounts(array [int] of var bool: guard, array [int] of var int: x) =
  [pyfzn_amount(guard[k], x[k]) | k in index_set(x)];

predicate pyfzn_guarded_disjunctive(int: leaf, string: loops, array [int] of var opt int: start,
                                    array [int] of var int: duration) =
  let { array [int] of var bool: guard = pyfzn_guards(leaf, loops, start) } in
  pyfzn_disjunctive_opt(pyfzn_on(guard, start), pyfzn_values(start), pyfzn_amounts(guard, duration));

predicate pyfzn_guarded_disjunctive_strict(int: leaf, string: loops, array [int] of var opt int: start,
                                           array [int] of var int: duration) =
  let { array [int] of var bool: guard = pyfzn_guards(leaf, loops, start) } in
  pyfzn_disjunctive_strict_opt(pyfzn_on(guard, start), pyfzn_values(start), pyfzn_amounts(guard, duration));

predicate pyfzn_guarded_all_different(int: leaf, string: loops, array [int] of var opt int: x) =
  pyfzn_guarded_disjunctive_strict(leaf, loops, x, [1 | k in index_set(x)]);

predicate pyfzn_guarded_cumulative(int: leaf, string: loops, array [int] of var opt int: start,
                                   array [int] of var int: duration, array [int] of var int: demand,
                                   var int: capacity) =
  let { array [int] of var bool: guard = pyfzn_guards(leaf, loops, start) } in
  pyfzn_cumulative_opt(pyfzn_on(guard, start), pyfzn_values(start), pyfzn_amounts(guard, duration),
                       pyfzn_amounts(guard, demand), pyfzn_amount(exists(guard), capacity));
