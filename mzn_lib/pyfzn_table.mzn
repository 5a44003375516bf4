predicate pyfzn_table(array [int] of var int: xs, array [int] of int: cells);

predicate pyfzn_rows(array [int] of var int: xs, array [int, int] of int: tuples) =
  if length(xs) = 0 then card(index_set_1of2(tuples)) > 0 else pyfzn_table(xs, array1d(tuples)) endif;
