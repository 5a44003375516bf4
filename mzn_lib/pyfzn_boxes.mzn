% FlatZinc has no matrices, so they go row by row, with their width.
predicate pyfzn_diffn_k(int: width, array [int] of var int: origin, array [int] of var int: size, bool: is_strict);

predicate pyfzn_boxes(array [int, int] of var int: origin, array [int, int] of var int: size, bool: is_strict) =
  if length(origin) = 0 then card(index_set_1of2(origin)) <= 1
  else pyfzn_diffn_k(card(index_set_2of2(origin)), array1d(origin), array1d(size), is_strict) endif;
