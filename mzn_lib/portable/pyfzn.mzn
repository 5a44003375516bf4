% The predicates that pyfzn adds to MiniZinc, decomposed so that any solver can run them.
% Save this file as pyfzn.mzn beside the model, or in a folder passed with -I.
% A task runs from s up to, not including, s + d. Durations are not negative. An absent task constrains nothing.

include "diffn_k.mzn";
include "diffn_nonstrict_k.mzn";
include "disjunctive.mzn";
include "disjunctive_opt.mzn";

% XCSP3's noOverlap, on tasks or on the boxes in the rows of two matrices.
% With zero_ignored, the default, an item with a zero length may go anywhere.
predicate no_overlap(array [$$E] of var int: origins, array [$$E] of var int: lengths, bool: zero_ignored) =
  if length(origins) = 0 then true
  elseif zero_ignored then disjunctive(origins, lengths)
  else disjunctive_strict(origins, lengths) endif;

predicate no_overlap(array [$$E] of var opt int: origins, array [$$E] of var int: lengths, bool: zero_ignored) =
  if length(origins) = 0 then true
  elseif zero_ignored then disjunctive(origins, lengths)
  else disjunctive_strict(origins, lengths) endif;

predicate no_overlap(array [$$E, $$F] of var int: origins, array [$$E, $$F] of var int: lengths,
                     bool: zero_ignored) =
  forall (d in lengths) (d >= 0) /\
  if zero_ignored then diffn_nonstrict_k(origins, lengths) else diffn_k(origins, lengths) endif;

predicate no_overlap(array [$$E] of var int: origins, array [$$E] of var int: lengths) =
  no_overlap(origins, lengths, true);

predicate no_overlap(array [$$E] of var opt int: origins, array [$$E] of var int: lengths) =
  no_overlap(origins, lengths, true);

predicate no_overlap(array [$$E, $$F] of var int: origins, array [$$E, $$F] of var int: lengths) =
  no_overlap(origins, lengths, true);

% No task of the first group shares a positive length of time with a task of the second.
predicate disjoint_tasks(array [$$E] of var opt int: s1, array [$$E] of var int: d1,
                         array [$$F] of var opt int: s2, array [$$F] of var int: d2) =
  let {
    array [int] of var bool: p1 = pyfzn_occur("disjoint_tasks", s1, d1);
    array [int] of var bool: p2 = pyfzn_occur("disjoint_tasks", s2, d2);
  } in if pyfzn_runs_natively()
  then pyfzn_disjoint_tasks(p1, pyfzn_times(s1), array1d(d1), p2, pyfzn_times(s2), array1d(d2))
  else pyfzn_groups_apart(p1, pyfzn_times(s1), array1d(d1), p2, pyfzn_times(s2), array1d(d2)) endif;

% The same, and each present task ends at its start plus its duration.
predicate disjoint_tasks(array [$$E] of var opt int: s1, array [$$E] of var int: d1, array [$$E] of var opt int: e1,
                         array [$$F] of var opt int: s2, array [$$F] of var int: d2, array [$$F] of var opt int: e2) =
  disjoint_tasks(s1, d1, s2, d2) /\ pyfzn_ends(s1, d1, e1) /\ pyfzn_ends(s2, d2, e2);

% Any two tasks of positive duration are apart, or end together.
predicate disjunctive_or_same_end(array [$$E] of var opt int: s, array [$$E] of var int: d) =
  let { array [int] of var bool: p = pyfzn_occur("disjunctive_or_same_end", s, d) }
  in if pyfzn_runs_natively() then pyfzn_disjunctive_or_same_end(p, pyfzn_times(s), array1d(d))
  else pyfzn_apart_or_aligned(p, pyfzn_times(s), array1d(d), 1) endif;

predicate same_end_or_disjunctive(array [$$E] of var opt int: s, array [$$E] of var int: d) =
  disjunctive_or_same_end(s, d);

predicate non_overlap_or_same_end(array [$$E] of var opt int: s, array [$$E] of var int: d) =
  disjunctive_or_same_end(s, d);

predicate same_end_or_non_overlap(array [$$E] of var opt int: s, array [$$E] of var int: d) =
  disjunctive_or_same_end(s, d);

% Any two tasks of positive duration are apart, or start together.
predicate disjunctive_or_same_start(array [$$E] of var opt int: s, array [$$E] of var int: d) =
  let { array [int] of var bool: p = pyfzn_occur("disjunctive_or_same_start", s, d) }
  in if pyfzn_runs_natively() then pyfzn_disjunctive_or_same_start(p, pyfzn_times(s), array1d(d))
  else pyfzn_apart_or_aligned(p, pyfzn_times(s), array1d(d), 0) endif;

% At every instant, the running tasks have at most `limit` distinct colours.
predicate coloured_cumulative(array [$$E] of var opt int: s, array [$$E] of var int: d,
                              array [$$E] of var int: colour, var int: limit) =
  let { array [int] of var bool: p = pyfzn_occur("coloured_cumulative", s, d) }
  in assert(index_set(s) = index_set(colour), "coloured_cumulative: the arrays need one index set") /\
  if pyfzn_runs_natively() then pyfzn_coloured_cumulative(p, pyfzn_times(s), array1d(d), array1d(colour), limit)
  else pyfzn_few_colours(p, pyfzn_times(s), array1d(d), array1d(colour), limit) endif;

% At least one holds. pyfzn also removes the values that every alternative removes.
predicate constructive_or(array [int] of var bool: alternatives) =
  if pyfzn_runs_natively() then pyfzn_constructive_or(array1d(alternatives)) else exists (alternatives) endif;

% A machine on which each task of positive duration is followed by a set-up for the next. The matrix goes from type
% to type. Only neighbours count, so a way through a third task may be the shorter one.
predicate disjunctive_with_setups(array [$$E] of var opt int: s, array [$$E] of var int: d,
                                  array [$$E] of $$T: kind, array [$$T, $$T] of int: setup) =
  let {
    array [int] of var bool: p = pyfzn_occur("disjunctive_with_setups", s, d);
    array [int] of int: types = [k - min(index_set_1of2(setup)) + 1 | k in kind];
    int: count = card(index_set_1of2(setup));
  } in assert(index_set(s) = index_set(kind), "disjunctive_with_setups: the arrays need one index set") /\
  assert(index_set_1of2(setup) = index_set_2of2(setup), "disjunctive_with_setups: the matrix must be square") /\
  assert(forall (k in types) (k in 1..count), "disjunctive_with_setups: a type is not in the matrix") /\
  assert(forall (time in setup) (time >= 0), "disjunctive_with_setups: a set-up time is negative") /\
  if length(s) = 0 then true
  elseif pyfzn_runs_natively()
  then pyfzn_disjunctive_with_setups(p, pyfzn_times(s), array1d(d), types, count, array1d(setup))
  else pyfzn_neighbours_apart(p, pyfzn_times(s), array1d(d), types, count, array1d(setup)) endif;

% Each task does its work between its start and start + elapsed. It waits out the pauses, in which it neither starts
% nor ends, and it overlaps no closure. A row of either matrix is the start and the end of a break, which may
% be -infinity or infinity.
predicate calendar(array [$$E] of var opt int: s, array [$$E] of var int: work, array [$$E] of var int: elapsed,
                   array [int, int] of int: pauses, array [int, int] of int: closures) =
  let {
    array [int] of var bool: p = pyfzn_occur("calendar", s, work);
    array [int] of var int: start = pyfzn_times(s);
    array [int] of var int: w = array1d(work);
    array [int] of var int: e = array1d(elapsed);
    array [int] of int: paused = pyfzn_breaks(pauses);
    array [int] of int: closed = pyfzn_breaks(closures);
  } in assert(index_set(s) = index_set(elapsed), "calendar: the arrays need one index set") /\
  forall (i in index_set(p)) (
    if pyfzn_runs_natively() then pyfzn_calendar(p[i], start[i], w[i], e[i], paused, closed)
    else pyfzn_works_around(p[i], start[i], w[i], e[i], paused, closed) endif
  );

% A stock gains at_start when a task starts, and at_end when it ends; either may be negative. It lies within
% low..high at first, and after all the changes of each instant. A limit may be -infinity or infinity.
predicate stock(array [$$E] of var opt int: s, array [$$E] of var int: d, array [$$E] of int: at_start,
                array [$$E] of int: at_end, int: initial, int: low, int: high) =
  let { array [int] of var bool: p = pyfzn_occur("stock", s, d) }
  in assert(index_set(s) = index_set(at_start) /\ index_set(s) = index_set(at_end),
            "stock: the arrays need one index set") /\
  if pyfzn_runs_natively()
  then pyfzn_stock(p, pyfzn_times(s), array1d(d), array1d(at_start), array1d(at_end), initial, low, high)
  else pyfzn_level_within(p, pyfzn_times(s), array1d(d), array1d(at_start), array1d(at_end), initial, low, high) endif;

% Everything below is internal.

opt bool: pyfzn_is_native;

% In a generic predicate, MiniZinc 2.6 misreads the parameter itself.
test pyfzn_runs_natively() = occurs(pyfzn_is_native);

function array [int] of var bool: pyfzn_occur(string: caller, array [int] of var opt int: s,
                                              array [int] of var int: d) =
  assert(index_set(s) = index_set(d), caller ++ ": the arrays of a group of tasks need one index set",
         [occurs(start) | start in s]);

function array [int] of var int: pyfzn_times(array [int] of var opt int: s) ::promise_total =
  [if is_fixed(occurs(t)) then if fix(occurs(t)) then deopt(t) else 0 endif else deopt(t) endif | t in s];

predicate pyfzn_ends(array [int] of var opt int: s, array [int] of var int: d, array [int] of var opt int: e) =
  assert(index_set(s) = index_set(e), "disjoint_tasks: the arrays of a group of tasks need one index set") /\
  forall (i in index_set(s)) (
    occurs(s[i]) -> occurs(e[i]) /\ pyfzn_times([e[i]])[1] = pyfzn_times([s[i]])[1] + d[i]
  );

predicate pyfzn_apart(var bool: p1, var int: s1, var int: d1, var bool: p2, var int: s2, var int: d2) =
  not p1 \/ not p2 \/ d1 = 0 \/ d2 = 0 \/ s1 + d1 <= s2 \/ s2 + d2 <= s1;

predicate pyfzn_groups_apart(array [int] of var bool: p1, array [int] of var int: s1, array [int] of var int: d1,
                             array [int] of var bool: p2, array [int] of var int: s2, array [int] of var int: d2) =
  forall (d in d1 ++ d2) (d >= 0) /\
  forall (i in index_set(s1), j in index_set(s2)) (pyfzn_apart(p1[i], s1[i], d1[i], p2[j], s2[j], d2[j]));

predicate pyfzn_apart_or_aligned(array [int] of var bool: p, array [int] of var int: s,
                                 array [int] of var int: d, 0..1: at_end) =
  forall (duration in d) (duration >= 0) /\
  forall (i, j in index_set(s) where i < j) (
    pyfzn_apart(p[i], s[i], d[i], p[j], s[j], d[j]) \/ s[i] + at_end * d[i] = s[j] + at_end * d[j]
  );

% At each start, count the running tasks that are the first of their colour.
predicate pyfzn_few_colours(array [int] of var bool: p, array [int] of var int: s, array [int] of var int: d,
                            array [int] of var int: colour, var int: limit) =
  limit >= 0 /\
  forall (j in index_set(s)) (
    let { array [int] of var bool: runs = [p[i] /\ s[i] <= s[j] /\ s[j] < s[i] + d[i] | i in index_set(s)] }
    in d[j] >= 0 /\
    limit >= sum (i in index_set(s)) (runs[i] /\ forall (k in 1..i - 1) (runs[k] -> colour[k] != colour[i]))
  );

predicate pyfzn_neighbours_apart(array [int] of var bool: p, array [int] of var int: s, array [int] of var int: d,
                                 array [int] of int: types, int: count, array [int] of int: setup) =
  let { array [int] of var bool: runs = [p[i] /\ d[i] > 0 | i in index_set(s)] }
  in forall (duration in d) (duration >= 0) /\
  forall (i, j in index_set(s) where i != j) (
    runs[i] /\ runs[j] /\ s[i] <= s[j] ->
      s[i] + d[i] + setup[(types[i] - 1) * count + types[j]] <= s[j] \/
      exists (k in index_set(s) where k != i /\ k != j) (runs[k] /\ s[i] < s[k] /\ s[k] < s[j])
  );

function array [int] of int: pyfzn_breaks(array [int, int] of int: breaks) =
  assert(length(breaks) = 2 * card(index_set_1of2(breaks)), "calendar: a break is a row of a start and an end",
         array1d(breaks));

% How many instants of a period lie in some break. Each break counts from where the earlier ones end.
function var int: pyfzn_covered(array [int] of int: breaks, var int: start, var int: finish) =
  let { set of int: B = 1..length(breaks) div 2 }
  in sum (b in B) (
    let {
      int: first = max([breaks[2 * b - 1]] ++ [breaks[2 * a] | a in B where
                         breaks[2 * a - 1] < breaks[2 * b - 1] \/ (breaks[2 * a - 1] = breaks[2 * b - 1] /\ a < b)])
    } in if first >= breaks[2 * b] then 0 else
      max(0, if breaks[2 * b] = infinity then finish else min(finish, breaks[2 * b]) endif -
             if first = -infinity then start else max(start, first) endif)
    endif
  );

predicate pyfzn_works_around(var bool: p, var int: s, var int: work, var int: elapsed,
                             array [int] of int: pauses, array [int] of int: closures) =
  work >= 0 /\ (p /\ work = 0 -> elapsed = 0) /\
  (p /\ work > 0 ->
    elapsed = work + pyfzn_covered(pauses, s, s + elapsed) /\ pyfzn_covered(closures, s, s + elapsed) = 0 /\
    pyfzn_covered(pauses, s, s + 1) = 0 /\ pyfzn_covered(pauses, s + elapsed - 1, s + elapsed) = 0);

predicate pyfzn_level_within(array [int] of var bool: p, array [int] of var int: s, array [int] of var int: d,
                             array [int] of int: at_start, array [int] of int: at_end,
                             int: initial, int: low, int: high) =
  forall (duration in d) (duration >= 0) /\ low <= initial /\ initial <= high /\
  forall (j in index_set(s), is_end in 0..1) (
    let {
      var int: now = s[j] + is_end * d[j];
      var int: level = initial + sum (i in index_set(s)) (
        at_start[i] * (p[i] /\ s[i] <= now) + at_end[i] * (p[i] /\ s[i] + d[i] <= now));
    } in low <= level /\ level <= high
  );

% pyfzn's native predicates, which no other solver is sent, and their reified forms.

predicate pyfzn_disjoint_tasks(array [int] of var bool: p1, array [int] of var int: s1, array [int] of var int: d1,
                               array [int] of var bool: p2, array [int] of var int: s2, array [int] of var int: d2);
predicate pyfzn_disjoint_tasks_reif(
  array [int] of var bool: p1, array [int] of var int: s1, array [int] of var int: d1,
  array [int] of var bool: p2, array [int] of var int: s2, array [int] of var int: d2, var bool: b
) = b <-> pyfzn_groups_apart(p1, s1, d1, p2, s2, d2);

predicate pyfzn_disjunctive_or_same_end(array [int] of var bool: p, array [int] of var int: s,
                                        array [int] of var int: d);
predicate pyfzn_disjunctive_or_same_end_reif(array [int] of var bool: p, array [int] of var int: s,
                                             array [int] of var int: d, var bool: b) =
  b <-> pyfzn_apart_or_aligned(p, s, d, 1);

predicate pyfzn_disjunctive_or_same_start(array [int] of var bool: p, array [int] of var int: s,
                                          array [int] of var int: d);
predicate pyfzn_disjunctive_or_same_start_reif(array [int] of var bool: p, array [int] of var int: s,
                                               array [int] of var int: d, var bool: b) =
  b <-> pyfzn_apart_or_aligned(p, s, d, 0);

predicate pyfzn_coloured_cumulative(array [int] of var bool: p, array [int] of var int: s,
                                    array [int] of var int: d, array [int] of var int: colour, var int: limit);
predicate pyfzn_coloured_cumulative_reif(array [int] of var bool: p, array [int] of var int: s,
                                         array [int] of var int: d, array [int] of var int: colour,
                                         var int: limit, var bool: b) =
  b <-> pyfzn_few_colours(p, s, d, colour, limit);

predicate pyfzn_constructive_or(array [int] of var bool: alternatives);
predicate pyfzn_constructive_or_reif(array [int] of var bool: alternatives, var bool: b) =
  b <-> exists (alternatives);

predicate pyfzn_disjunctive_with_setups(array [int] of var bool: p, array [int] of var int: s,
                                        array [int] of var int: d, array [int] of int: types, int: count,
                                        array [int] of int: setup);
predicate pyfzn_disjunctive_with_setups_reif(array [int] of var bool: p, array [int] of var int: s,
                                             array [int] of var int: d, array [int] of int: types, int: count,
                                             array [int] of int: setup, var bool: b) =
  b <-> pyfzn_neighbours_apart(p, s, d, types, count, setup);

predicate pyfzn_calendar(var bool: p, var int: s, var int: work, var int: elapsed,
                         array [int] of int: pauses, array [int] of int: closures);
predicate pyfzn_calendar_reif(var bool: p, var int: s, var int: work, var int: elapsed,
                              array [int] of int: pauses, array [int] of int: closures, var bool: b) =
  b <-> pyfzn_works_around(p, s, work, elapsed, pauses, closures);

predicate pyfzn_stock(array [int] of var bool: p, array [int] of var int: s, array [int] of var int: d,
                      array [int] of int: at_start, array [int] of int: at_end, int: initial, int: low, int: high);
predicate pyfzn_stock_reif(array [int] of var bool: p, array [int] of var int: s, array [int] of var int: d,
                           array [int] of int: at_start, array [int] of int: at_end, int: initial, int: low,
                           int: high, var bool: b) =
  b <-> pyfzn_level_within(p, s, d, at_start, at_end, initial, low, high);
