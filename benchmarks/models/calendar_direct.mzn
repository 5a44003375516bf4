% A job shop with breaks that pause the work, and services that bar it.
include "disjunctive.mzn";
include "pyfzn.mzn";

int: jobs;
int: machines;
array [1..jobs, 1..machines] of int: machine;
array [1..jobs, 1..machines] of int: duration;
int: horizon;
int: breaks;
int: break_length;
array [1..breaks] of int: break_start;
int: services;
int: service_length;
array [1..machines, 1..services] of int: service_start;

function array [int, int] of int: periods(array [int] of int: starts, int: span) =
  array2d(index_set(starts), 1..2, [s + k * span | s in starts, k in 0..1]);

array [1..jobs, 1..machines] of var 0..horizon: start;
array [1..jobs, 1..machines] of var 0..max(duration) + break_length: elapsed;

constraint forall (j in 1..jobs, k in 2..machines) (start[j, k - 1] + elapsed[j, k - 1] <= start[j, k]);
constraint forall (m in 1..machines) (
  let {
    array [1..jobs] of int: step = [k | j in 1..jobs, k in 1..machines where machine[j, k] = m];
    array [1..jobs] of var int: s = [start[j, step[j]] | j in 1..jobs];
    array [1..jobs] of var int: e = [elapsed[j, step[j]] | j in 1..jobs];
  } in disjunctive(s, e) /\
  calendar(s, [duration[j, step[j]] | j in 1..jobs], e,
           periods(break_start, break_length), periods(service_start[m, ..], service_length))
);
solve minimize max (j in 1..jobs) (start[j, machines] + elapsed[j, machines]);
