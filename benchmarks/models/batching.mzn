% Each job is prepared at a bench, baked, then dipped. Loads leave the oven together,
% and the tanks hold a few colours at a time.
include "pyfzn.mzn";

int: jobs;
int: tanks;
set of int: JOB = 1..jobs;
array [JOB, 1..3] of int: duration;
array [JOB] of int: colour;

array [JOB, 1..3] of var 0..sum(duration): start;
var 0..sum(duration): total;

constraint forall (j in JOB, k in 1..2) (start[j, k] + duration[j, k] <= start[j, k + 1]);
constraint forall (j in JOB) (start[j, 3] + duration[j, 3] <= total);
constraint no_overlap(col(start, 1), col(duration, 1));
constraint disjunctive_or_same_end(col(start, 2), col(duration, 2));
constraint coloured_cumulative(col(start, 3), col(duration, 3), colour, tanks);

solve minimize total;
