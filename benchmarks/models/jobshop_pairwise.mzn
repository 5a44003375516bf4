% The job shop with no global constraint: a disjunction for each pair of operations on a machine.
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
constraint forall (i, j in JOB where i < j, k, l in STEP where machine[i, k] = machine[j, l]) (
  start[i, k] + duration[i, k] <= start[j, l] \/ start[j, l] + duration[j, l] <= start[i, k]
);

solve minimize makespan;
