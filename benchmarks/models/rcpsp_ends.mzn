% The project with a variable for each end, and the makespan as their maximum.
include "cumulative.mzn";

int: tasks;
int: resources;
int: arcs;
array [1..resources] of int: capacity;
array [1..tasks] of int: duration;
array [1..tasks, 1..resources] of int: demand;
array [1..arcs, 1..2] of int: precedence;

array [1..tasks] of var 0..sum(duration): start;
array [1..tasks] of var int: end = [start[t] + duration[t] | t in 1..tasks];

constraint forall (a in 1..arcs) (start[precedence[a, 2]] >= end[precedence[a, 1]]);
constraint forall (r in 1..resources) (cumulative(start, duration, col(demand, r), capacity[r]));

solve minimize max(end);
