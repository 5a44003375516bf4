% A job shop with due dates, which minimises the total weighted tardiness.
include "disjunctive.mzn";

int: jobs;
int: machines;
set of int: JOB = 1..jobs;
set of int: STEP = 1..machines;
array [JOB, STEP] of int: machine;
array [JOB, STEP] of int: duration;
array [JOB] of int: due;
array [JOB] of int: weight;

array [JOB, STEP] of var 0..sum(duration): start;

constraint forall (j in JOB, k in 2..machines) (start[j, k - 1] + duration[j, k - 1] <= start[j, k]);
constraint forall (m in 1..machines, step = [arg_max([machine[j, k] = m | k in STEP]) | j in JOB]) (
  disjunctive([start[j, step[j]] | j in JOB], [duration[j, step[j]] | j in JOB])
);

solve minimize sum (j in JOB) (weight[j] * max(0, start[j, machines] + duration[j, machines] - due[j]));
