% Mixing fills a small tank with dough, and baking takes it out.
include "disjunctive.mzn";
include "pyfzn.mzn";

enum STEP = {Mix1, Mix2, Mix3, Rolls, Loaves, Buns};

array [STEP] of int: minutes = [20, 20, 20, 15, 40, 15];
array [STEP] of int: taken = [0, 0, 0, -30, -60, -30];
array [STEP] of int: made = [40, 40, 40, 0, 0, 0];

array [STEP] of var 0..200: start;

constraint :: "tank" stock(start, minutes, taken, made, 0, 0, 60);
constraint :: "mixer" disjunctive(start[Mix1..Mix3], minutes[Mix1..Mix3]);
constraint :: "oven" disjunctive(start[Rolls..Buns], minutes[Rolls..Buns]);

var int: finish = max (s in STEP) (start[s] + minutes[s]);
solve minimize finish;

output ["\(s): \(start[s])\n" | s in STEP];
output ["finish = \(finish)\n"];
