include "fzn_regular.mzn";

predicate fzn_regular_set(array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d,
                          int: q0, set of int: F) =
  pyfzn_regular([x - min(S) + 1 | x in xs], card(S), array1d(d), q0, F);

% Once this file is replaced, MiniZinc 2.10 declares this old overload, and fails unless it has a body.
predicate fzn_regular(array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0,
                      set of int: F) =
  fzn_regular_set(xs, Q, S, d, q0, F);
