% One machine. First have as few late orders as can be, and then keep the cost of waiting low.
include "disjunctive.mzn";
include "experimental.mzn";

enum Order = {Gate, Rail, Stair, Frame};
array [Order] of int: shifts = [4, 3, 2, 1];
array [Order] of int: due = [4, 5, 6, 12];
array [Order] of float: hourly_cost = [12.5, 14.25, 11.0, 9.5];
array [Order] of var 0..20: start;

constraint disjunctive(start, shifts);

var int: late = sum (o in Order) (start[o] + shifts[o] > due[o]);
var float: cost = sum (o in Order) (7.5 * hourly_cost[o] * start[o]);

solve :: goal_hierarchy([min_goal(late), min_goal(cost)]) satisfy;
output ["\(late) late, at a cost of \(cost)\n"];
