% A project in which some tasks must start soon after their predecessors end.
include "cumulative.mzn";

int: tasks;
int: resources;
int: arcs;
array [1..resources] of int: capacity;
array [1..tasks] of int: duration;
array [1..tasks, 1..resources] of int: demand;
array [1..arcs, 1..2] of int: precedence;
array [1..arcs] of int: longest_wait;  % negative if there is no limit

array [1..tasks] of var 0..sum(duration): start;
var 0..sum(duration): makespan;

constraint forall (a in 1..arcs, first = precedence[a, 1], second = precedence[a, 2]) (
  start[first] + duration[first] <= start[second] /\
  (longest_wait[a] >= 0 -> start[second] <= start[first] + duration[first] + longest_wait[a])
);
constraint forall (r in 1..resources) (cumulative(start, duration, col(demand, r), capacity[r]));
constraint forall (t in 1..tasks) (start[t] + duration[t] <= makespan);

solve minimize makespan;
