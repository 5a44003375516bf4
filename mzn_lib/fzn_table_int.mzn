include "pyfzn_table.mzn";

predicate fzn_table_int(array [int] of var int: xs, array [int, int] of int: tuples) = pyfzn_rows(xs, tuples);
