include "cumulative.mzn";

int: tasks;
int: resources;
int: arcs;
array [1..resources] of int: capacity;
array [1..tasks] of int: duration;
array [1..tasks, 1..resources] of int: demand;
array [1..arcs, 1..2] of int: precedence;

array [1..tasks] of var 0..sum(duration): start;
var 0..sum(duration): makespan;

constraint forall (a in 1..arcs, first = precedence[a, 1], second = precedence[a, 2]) (
  start[first] + duration[first] <= start[second]
);
constraint forall (r in 1..resources) (cumulative(start, duration, col(demand, r), capacity[r]));
constraint forall (t in 1..tasks) (makespan >= start[t] + duration[t]);

solve minimize makespan;
