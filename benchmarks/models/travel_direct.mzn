% A job shop with travel times between a machine's jobs.
include "pyfzn.mzn";

int: jobs;
int: machines;
array [1..jobs, 1..machines] of int: machine;
array [1..jobs, 1..machines] of int: duration;
array [1..machines, 1..jobs, 1..jobs] of int: travel;
int: horizon = sum(duration) + jobs * machines * max(travel);

array [1..jobs, 1..machines] of var 0..horizon: start;

constraint forall (j in 1..jobs, k in 2..machines) (start[j, k - 1] + duration[j, k - 1] <= start[j, k]);
constraint forall (m in 1..machines) (
  let { array [1..jobs] of int: step = [k | j in 1..jobs, k in 1..machines where machine[j, k] = m] }
  in disjunctive_with_setups([start[j, step[j]] | j in 1..jobs], [duration[j, step[j]] | j in 1..jobs],
                             [j | j in 1..jobs], travel[m, .., ..])
);
solve minimize max (j in 1..jobs) (start[j, machines] + duration[j, machines]);
