predicate pyfzn_subcircuit(array [int] of var int: successor, int: first_node);

predicate fzn_subcircuit(array [int] of var int: xs) =
  if length(xs) = 0 then true else pyfzn_subcircuit(xs, min(index_set(xs))) endif;
