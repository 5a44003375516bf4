% Just-in-time job shop. A job that ends before its due date pays for storage, and one that ends after it pays a fine.
include "disjunctive.mzn";

int: jobs;
int: machines;
set of int: Job = 1..jobs;
set of int: Step = 1..machines;
array [Job, Step] of 1..machines: machine;
array [Job, Step] of int: duration;
array [Job] of int: due;
array [Job] of int: storage;
array [Job] of int: fine;

int: horizon = max(due) + sum(duration);
array [Job, Step] of var 0..horizon: start;
array [Job] of var int: finish = [start[j, machines] + duration[j, machines] | j in Job];

constraint forall (j in Job, s in 2..machines) (start[j, s] >= start[j, s - 1] + duration[j, s - 1]);
constraint forall (m in 1..machines) (
  disjunctive(
    [start[j, s] | j in Job, s in Step where machine[j, s] = m],
    [duration[j, s] | j in Job, s in Step where machine[j, s] = m]
  )
);

solve minimize sum (j in Job) (storage[j] * max(0, due[j] - finish[j]) + fine[j] * max(0, finish[j] - due[j]));
