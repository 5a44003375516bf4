% Two booths paint the orders. Cleaning takes longer from dark to light than from light to dark.
include "pyfzn.mzn";

enum COLOUR = {White, Yellow, Black};
enum BOOTH = {North, South};
enum ORDER = {Door, Gate, Shelf, Bench, Frame, Rail};

array [ORDER] of COLOUR: colour = [White, Black, Yellow, Black, White, Yellow];
array [ORDER] of int: minutes = [20, 35, 15, 25, 30, 20];
array [COLOUR, COLOUR] of int: cleaning = [| 0, 5, 5 | 15, 0, 5 | 40, 15, 0 |];

array [ORDER] of var 0..300: start;
array [ORDER] of var BOOTH: booth;

constraint forall (b in BOOTH) (
  disjunctive_with_setups([o: if booth[o] = b then start[o] else <> endif | o in ORDER], minutes, colour, cleaning)
);

var int: finish = max (o in ORDER) (start[o] + minutes[o]);
solve minimize finish;

output ["\(o): \(booth[o]) at \(start[o])\n" | o in ORDER];
output ["finish = \(finish)\n"];
