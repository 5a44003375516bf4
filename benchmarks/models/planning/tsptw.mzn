% One van leaves the depot, which is stop 1, and calls at every stop within its window. It may wait.
include "circuit.mzn";

int: n;
set of int: STOP = 1..n;
array [STOP, STOP] of int: travel;
array [STOP] of int: opens;
array [STOP] of int: closes;

array [STOP] of var STOP: succ;
array [STOP] of var 0..max(closes): arrival;   % at the depot, the time of return

constraint circuit(succ);
constraint forall (i in STOP) (opens[i] <= arrival[i] /\ arrival[i] <= closes[i]);
constraint arrival[succ[1]] >= travel[1, succ[1]];
constraint forall (i in 2..n) (arrival[succ[i]] >= arrival[i] + travel[i, succ[i]]);

solve minimize sum (i in STOP) (travel[i, succ[i]]);
