% The flexible job shop with no optional variable: a mode that is not chosen has a demand of 0.
include "cumulative.mzn";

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
array [MODE] of var bool: chosen;
var TIME: makespan;

constraint forall (o in OPERATION) (sum (k in MODE where mode_operation[k] = o) (chosen[k]) = 1);
constraint forall (k in MODE) (chosen[k] -> duration[mode_operation[k]] = mode_duration[k]);
constraint forall (m in array2set(mode_machine), here = [k | k in MODE where mode_machine[k] = m]) (
  cumulative([start[mode_operation[k]] | k in here], [mode_duration[k] | k in here],
             [bool2int(chosen[k]) | k in here], 1)
);
constraint forall (o in OPERATION) (
  if o = operations \/ job[o] != job[min(o + 1, operations)] then start[o] + duration[o] <= makespan
  else start[o] + duration[o] <= start[o + 1] endif
);

solve minimize makespan;
