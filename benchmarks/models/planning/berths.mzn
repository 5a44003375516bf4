% Ships moor anywhere along one quay. Each pays for the hours it waits at anchor, and for the distance between its
% place and the one nearest to its containers. Lengths and places are in tens of metres.
include "diffn.mzn";

int: n_ships;
int: quay;
set of int: SHIP = 1..n_ships;
array [SHIP] of int: eta;
array [SHIP] of int: handling;
array [SHIP] of int: ship_length;
array [SHIP] of int: preferred;
array [SHIP] of int: waiting_cost;
array [SHIP] of int: distance_cost;

array [SHIP] of var 0..max(eta) + sum(handling): moors;
array [SHIP] of var 0..quay: position;

constraint forall (s in SHIP) (moors[s] >= eta[s] /\ position[s] + ship_length[s] <= quay);
constraint diffn(moors, position, handling, ship_length);

var int: waiting = sum (s in SHIP) (waiting_cost[s] * (moors[s] - eta[s]));
var int: carrying = sum (s in SHIP) (distance_cost[s] * abs(position[s] - preferred[s]));
solve minimize waiting + carrying;
