% Unrelated parallel machines with set-up times.
include "pyfzn.mzn";

int: jobs;
int: machines;
array [1..jobs, 1..machines] of int: duration;
array [1..machines, 1..jobs, 1..jobs] of int: setup;
int: horizon = ((jobs + machines - 1) div machines) * (max(duration) + max(setup));

array [1..jobs] of var 1..machines: machine;
array [1..jobs] of var 0..horizon: start;

constraint forall (m in 1..machines) (
  disjunctive_with_setups([if machine[j] = m then start[j] else <> endif | j in 1..jobs], duration[.., m],
                          [j | j in 1..jobs], setup[m, .., ..])
);
solve minimize max (j in 1..jobs) (start[j] + duration[j, machine[j]]);
