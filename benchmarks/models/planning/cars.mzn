% Order a day's cars on the assembly line. The station for an option copes with at_most cars in any out_of in a row,
% and each car above that costs the option's weight.
include "global_cardinality.mzn";

int: n_cars;
int: n_classes;
int: n_options;
set of int: CLASS = 1..n_classes;
set of int: OPTION = 1..n_options;
array [CLASS] of int: ordered;
array [CLASS, OPTION] of 0..1: has;
array [OPTION] of int: at_most;
array [OPTION] of int: out_of;
array [OPTION] of int: weight;

array [1..n_cars] of var CLASS: line;

constraint global_cardinality(line, [c | c in CLASS], ordered);

function var int: excess(OPTION: o, int: first) =
  max(0, sum (i in first..first + out_of[o] - 1) (has[line[i], o]) - at_most[o]);

solve :: int_search(line, input_order, indomain_min)
  minimize sum (o in OPTION, first in 1..n_cars - out_of[o] + 1) (weight[o] * excess(o, first));
