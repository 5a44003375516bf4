% A workshop makes four products. Each visits the three stations in its own order.
include "disjunctive.mzn";

enum PRODUCT = {Chair, Table, Shelf, Stool};
enum STATION = {Saw, Lathe, Paint};
set of int: STEP = 1..3;

array [PRODUCT, STEP] of STATION: station =
  [| Saw, Lathe, Paint | Saw, Paint, Lathe | Lathe, Saw, Paint | Paint, Lathe, Saw |];
array [PRODUCT, STEP] of int: minutes = [| 30, 20, 25 | 45, 15, 30 | 25, 20, 40 | 10, 35, 15 |];

array [PRODUCT, STEP] of var 0..sum(minutes): start;
var 0..sum(minutes): makespan;

constraint forall (p in PRODUCT, k in STEP) (
  start[p, k] + minutes[p, k] <= if k < 3 then start[p, k + 1] else makespan endif
);
constraint forall (s in STATION) (
  disjunctive([start[p, k] | p in PRODUCT, k in STEP where station[p, k] = s],
              [minutes[p, k] | p in PRODUCT, k in STEP where station[p, k] = s])
);

solve minimize makespan;

output ["\(p): " ++ join(", ", ["\(station[p, k]) at \(start[p, k])" | k in STEP]) ++ "\n" | p in PRODUCT];
output ["makespan = \(makespan)\n"];
