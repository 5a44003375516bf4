predicate pyfzn_circuit(array [int] of var int: successor, int: first_node);

predicate fzn_circuit(array [int] of var int: xs) =
  if length(xs) = 0 then true else pyfzn_circuit(xs, min(index_set(xs))) endif;
