% Generators feed two circuits. On each, supply must cover demand whenever anything is running.
include "cumulatives.mzn";

enum CIRCUIT = {East, West};
enum UNIT = {Diesel, Battery, Solar, Oven, Pump, Press};

array [UNIT] of int: kilowatts = [5, 3, 2, -6, -2, -3];
array [UNIT] of int: hours = [6, 4, 5, 3, 4, 3];
array [CIRCUIT] of int: reserve = [0, 0];

array [UNIT] of var 0..12: start;
array [UNIT] of var CIRCUIT: circuit_of;

constraint cumulatives(start, hours, kilowatts, circuit_of, reserve, false);
constraint start[Solar] = 3;

var int: finish = max (u in UNIT where kilowatts[u] < 0) (start[u] + hours[u]);
solve minimize finish;

output ["\(u): \(circuit_of[u]) at \(start[u])\n" | u in UNIT];
output ["finish = \(finish)\n"];
