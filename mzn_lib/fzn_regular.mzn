predicate pyfzn_regular(array [int] of var int: xs, int: symbols, array [int] of int: transitions,
                        int: initial, set of int: accepting);

predicate fzn_regular(array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0,
                      set of int: F) =
  pyfzn_regular(xs, S, array1d(d), q0, F);
