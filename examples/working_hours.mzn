% One lathe. Work waits over lunch, but nothing may be in the lathe while it is serviced.
include "disjunctive.mzn";
include "pyfzn.mzn";

enum PART = {Axle, Spindle, Flange};

array [PART] of int: hours = [3, 4, 2];
array [int, int] of int: lunches = [| 4, 5 | 13, 14 |];
array [int, int] of int: services = [| 8, 10 |];

array [PART] of var 0..20: start;
array [PART] of var 0..10: elapsed;

constraint calendar(start, hours, elapsed, lunches, services);
constraint :: "lathe" disjunctive(start, elapsed);

var int: finish = max (p in PART) (start[p] + elapsed[p]);
solve minimize finish;

output ["\(p): \(start[p]) to \(start[p] + elapsed[p])\n" | p in PART];
output ["finish = \(finish)\n"];
