% MiniZinc has its own from version 2.9.4.
include "fzn_cumulatives_opt.mzn";

predicate cumulatives(array [$$E] of var opt int: s, array [$$E] of var int: d, array [$$E] of var int: r,
                      array [$$E] of var $$M: m, array [$$M] of var int: b, bool: upper) =
  assert(index_set(s) = index_set(d) /\ index_set(s) = index_set(r) /\ index_set(s) = index_set(m),
         "cumulatives: the first four arrays need one index set") /\
  if length(s) = 0 then true else
    assert(lb_array(d) >= 0, "cumulatives: a duration may be negative") /\
    assert(lb_array(m) >= min(index_set(b)) /\ ub_array(m) <= max(index_set(b)),
           "cumulatives: a machine may lie outside the index set of the bounds") /\
    fzn_cumulatives_opt(array1d(s), array1d(d), array1d(r), array1d(m), array1d(b), upper, min(index_set(b)))
  endif;
