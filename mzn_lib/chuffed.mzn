% The search annotations that models written for Chuffed use.

% Runs the searches one by one. `select` picks the next by looking at its variable in `x`.
annotation priority_search(array [int] of var int: x, array [int] of ann: search, ann: select, ann: explore);

% Ways to pick a variable: by chance, by the least upper bound, or by the greatest lower bound.
annotation random_order;
annotation smallest_largest;
annotation largest_smallest;

% The Booleans must hold. If they cannot, some that clash are reported.
annotation assume(array [int] of var bool: b);
