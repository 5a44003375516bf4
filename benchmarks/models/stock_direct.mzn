% A project whose tasks draw on stocks when they start, and fill them when they end.
include "cumulative.mzn";
include "pyfzn.mzn";

int: tasks;
int: resources;
int: arcs;
array [1..resources] of int: capacity;
array [1..tasks] of int: duration;
array [1..tasks, 1..resources] of int: demand;
array [1..arcs, 1..2] of int: precedence;
int: stocks;
array [1..stocks] of int: initial;
array [1..tasks, 1..stocks] of int: consumed;
array [1..tasks, 1..stocks] of int: produced;

array [1..tasks] of var 0..sum(duration): start;

constraint forall (a in 1..arcs) (start[precedence[a, 1]] + duration[precedence[a, 1]] <= start[precedence[a, 2]]);
constraint forall (r in 1..resources) (cumulative(start, duration, demand[.., r], capacity[r]));
constraint forall (k in 1..stocks) (
  stock(start, duration, [-c | c in consumed[.., k]], produced[.., k], initial[k], 0, initial[k] + sum(produced[.., k]))
);
solve minimize max (t in 1..tasks) (start[t] + duration[t]);
