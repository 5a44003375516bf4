include "pyfzn_table.mzn";

predicate fzn_table_bool(array [int] of var bool: xs, array [int, int] of bool: tuples) =
  pyfzn_rows(xs, tuples);
