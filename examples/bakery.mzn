% No plan meets all of these demands. Run `pyfzn explain examples/bakery.mzn` to see why.
include "disjunctive.mzn";

enum Order = {Bread, Cake, Pie, Tart};
array [Order] of int: hours = [4, 5, 2, 3];
array [Order] of int: due = [6, 8, 30, 30];
array [Order] of var 0..40: start;

constraint :: "oven" disjunctive(start, hours);
constraint :: "due date" forall (o in Order) (start[o] + hours[o] <= due[o]);
constraint :: "pie first" start[Pie] + hours[Pie] <= start[Tart];
constraint :: "fruit delivery" start[Tart] >= 3;

solve satisfy;
