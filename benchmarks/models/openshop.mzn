include "disjunctive.mzn";

int: jobs;
int: machines;
array [1..jobs, 1..machines] of int: duration;

array [1..jobs, 1..machines] of var 0..sum(duration): start;
var 0..sum(duration): makespan = max([start[j, m] + duration[j, m] | j in 1..jobs, m in 1..machines]);

constraint forall (j in 1..jobs) (disjunctive(row(start, j), row(duration, j)));
constraint forall (m in 1..machines) (disjunctive(col(start, m), col(duration, m)));

solve minimize makespan;
