% Book each surgery into a theatre and a day, no later than its due day. Opening a theatre for a day has a cost, and
% so has each minute of overtime. A surgeon operates for a limited time each day. Written as an integer program.
int: n_surgeries;
int: n_rooms;
int: n_days;
int: n_surgeons;
set of int: S = 1..n_surgeries;
set of int: R = 1..n_rooms;
set of int: D = 1..n_days;
array [S] of int: minutes;
array [S] of 1..n_surgeons: surgeon;
array [S] of D: due_day;
array [1..n_surgeons, D] of int: surgeon_limit;
array [R] of int: opening_cost;
int: session;
int: max_overtime;
int: overtime_cost;

array [S, R, D] of var 0..1: x;
array [R, D] of var 0..1: open;
array [R, D] of var 0..max_overtime: overtime;

constraint forall (s in S) (sum (r in R, d in D) (x[s, r, d]) = 1);
constraint forall (s in S, r in R, d in D) (if d > due_day[s] then x[s, r, d] = 0 else x[s, r, d] <= open[r, d] endif);
constraint forall (r in R, d in D) (sum (s in S) (minutes[s] * x[s, r, d]) <= session * open[r, d] + overtime[r, d]);
constraint forall (k in 1..n_surgeons, d in D) (
  sum (s in S where surgeon[s] = k, r in R) (minutes[s] * x[s, r, d]) <= surgeon_limit[k, d]
);

solve minimize sum (r in R, d in D) (opening_cost[r] * open[r, d] + overtime_cost * overtime[r, d]);
