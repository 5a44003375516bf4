% A job shop in which a machine needs time to change over from one job to another.
int: jobs;
int: machines;
set of int: JOB = 1..jobs;
set of int: STEP = 1..machines;
array [JOB, STEP] of int: machine;
array [JOB, STEP] of int: duration;
array [JOB, JOB] of int: setup;

set of int: TIME = 0..sum(duration) + jobs * machines * max(setup);
array [JOB, STEP] of var TIME: start;
var TIME: makespan;

constraint forall (j in JOB, k in STEP) (
  start[j, k] + duration[j, k] <= if k = machines then makespan else start[j, k + 1] endif
);
constraint forall (i, j in JOB where i < j, k, l in STEP where machine[i, k] = machine[j, l]) (
  start[i, k] + duration[i, k] + setup[i, j] <= start[j, l] \/
  start[j, l] + duration[j, l] + setup[j, i] <= start[i, k]
);

solve minimize makespan;
