include "disjunctive.mzn";

int: jobs;
int: machines;
set of int: JOB = 1..jobs;
set of int: STEP = 1..machines;
array [JOB, STEP] of int: machine;
array [JOB, STEP] of int: duration;

array [JOB, STEP] of var 0..sum(duration): start;
var 0..sum(duration): makespan;

constraint forall (j in JOB, k in STEP) (
  start[j, k] + duration[j, k] <= if k = machines then makespan else start[j, k + 1] endif
);
constraint forall (m in 1..machines) (
  let { array [JOB] of int: step = [arg_max([machine[j, k] = m | k in STEP]) | j in JOB] }
  in disjunctive([start[j, step[j]] | j in JOB], [duration[j, step[j]] | j in JOB])
);

solve minimize makespan;
