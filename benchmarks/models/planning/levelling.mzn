% A project must end by its deadline. Each resource is hired for the whole project, at the level of its peak use.
include "cumulative.mzn";

int: tasks;
int: resources;
int: arcs;
int: deadline;
set of int: TASK = 1..tasks;
set of int: RESOURCE = 1..resources;
array [TASK] of int: duration;
array [TASK, RESOURCE] of int: demand;
array [1..arcs, 1..2] of TASK: precedence;
array [RESOURCE] of int: price;

array [TASK] of var 0..deadline: start;
array [RESOURCE] of var 0..sum(demand): peak;

constraint forall (t in TASK) (start[t] + duration[t] <= deadline);
constraint forall (a in 1..arcs) (start[precedence[a, 1]] + duration[precedence[a, 1]] <= start[precedence[a, 2]]);
constraint forall (r in RESOURCE) (cumulative(start, duration, demand[.., r], peak[r]));

var int: hire = sum (r in RESOURCE) (price[r] * peak[r]);
solve :: int_search(start ++ peak, smallest, indomain_min) minimize hire;
