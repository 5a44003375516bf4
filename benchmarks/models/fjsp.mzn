include "alternative.mzn";
include "disjunctive_opt.mzn";

int: operations;
int: machines;
int: modes;
set of int: OPERATION = 1..operations;
set of int: MODE = 1..modes;
array [OPERATION] of int: job;
array [MODE] of int: mode_operation;
array [MODE] of int: mode_machine;
array [MODE] of int: mode_duration;

set of int: TIME = 0..operations * max(mode_duration);
array [OPERATION] of var TIME: start;
array [OPERATION] of var min(mode_duration)..max(mode_duration): duration;
array [MODE] of var opt TIME: mode_start;
var TIME: makespan;

constraint forall (o in OPERATION, own = [k | k in MODE where mode_operation[k] = o]) (
  alternative(start[o], duration[o], [mode_start[k] | k in own], [mode_duration[k] | k in own])
);
constraint forall (m in array2set(mode_machine), here = [k | k in MODE where mode_machine[k] = m]) (
  disjunctive([mode_start[k] | k in here], [mode_duration[k] | k in here])
);
constraint forall (o in OPERATION) (
  if o = operations \/ job[o] != job[min(o + 1, operations)] then start[o] + duration[o] <= makespan
  else start[o] + duration[o] <= start[o + 1] endif
);

solve minimize makespan;
