% A project whose tasks each run in one of several modes, within a budget.
include "alternative.mzn";
include "cumulative_opt.mzn";

int: tasks;
int: resources;
int: modes;
int: arcs;
int: budget;
set of int: TASK = 1..tasks;
set of int: MODE = 1..modes;
array [1..resources] of int: capacity;
array [TASK, MODE] of int: duration;
array [TASK, MODE] of int: cost;
array [TASK, MODE, 1..resources] of int: demand;
array [1..arcs, 1..2] of int: precedence;

set of int: TIME = 0..sum(duration);
array [TASK] of var TIME: start;
array [TASK] of var 0..max(duration): length;
array [TASK, MODE] of var opt TIME: start_in;
var TIME: makespan;

constraint forall (t in TASK) (
  alternative(start[t], length[t], [start_in[t, m] | m in MODE], [duration[t, m] | m in MODE]) /\
  start[t] + length[t] <= makespan
);
constraint forall (a in 1..arcs, t = precedence[a, 1]) (start[t] + length[t] <= start[precedence[a, 2]]);
constraint forall (r in 1..resources) (
  cumulative(array1d(start_in), array1d(duration), [demand[t, m, r] | t in TASK, m in MODE], capacity[r])
);
constraint sum (t in TASK, m in MODE) (cost[t, m] * occurs(start_in[t, m])) <= budget;

solve minimize makespan;
