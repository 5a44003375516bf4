% Lorries of equal capacity serve customers within their windows, over the least distance. The routes are joined in
% one giant tour, in which each lorry has a node for leaving the depot and a node for coming back.
include "globals.mzn";

int: customers;
int: vehicles;
int: capacity;
int: horizon;
set of int: Customer = 1..customers;
array [Customer] of int: demand;
array [Customer] of int: service;
array [Customer] of int: ready;
array [Customer] of int: due;
array [1..customers + 1, 1..customers + 1] of int: distance;   % the depot comes first

set of int: Node = 1..customers + 2 * vehicles;
set of int: Out = customers + 1..customers + vehicles;
set of int: Back = customers + vehicles + 1..customers + 2 * vehicles;
array [Node] of int: place = [if i in Customer then i + 1 else 1 endif | i in Node];
array [Node] of int: stay = service ++ [0 | i in 1..2 * vehicles];
array [Node] of int: earliest = ready ++ [0 | i in 1..2 * vehicles];
array [Node, Node] of int: leg = array2d(Node, Node, [distance[place[i], place[j]] | i, j in Node]);

array [Node] of var Node: pred;
array [Node] of var 1..vehicles: vehicle;
array [Node] of var 0..capacity: load;
array [Node] of var 0..horizon: arrival;

constraint circuit(pred);
constraint forall (v in 1..vehicles) (
  let { int: leaves = customers + v; int: returns = leaves + vehicles } in
  pred[leaves] = (if v = 1 then max(Back) else returns - 1 endif) /\
  vehicle[leaves] = v /\ vehicle[returns] = v /\ load[leaves] = 0 /\ arrival[leaves] = 0
);
constraint forall (i in Node diff Out) (
  vehicle[i] = vehicle[pred[i]] /\
  load[i] = load[pred[i]] + (if i in Customer then demand[i] else 0 endif) /\
  arrival[i] = max(earliest[i], arrival[pred[i]] + stay[pred[i]] + leg[pred[i], i])
);
constraint forall (c in Customer) (arrival[c] <= due[c]);

var int: total_distance = sum (i in Node) (leg[pred[i], i]);
solve :: int_search(pred, first_fail, indomain_min) minimize total_distance;
