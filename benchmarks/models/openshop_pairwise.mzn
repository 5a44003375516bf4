% The open shop with no global constraint, and with a variable for each end.
int: jobs;
int: machines;
array [1..jobs, 1..machines] of int: duration;

array [1..jobs, 1..machines] of var 0..sum(duration): start;
array [1..jobs, 1..machines] of var 0..sum(duration): end;
var 0..sum(duration): makespan;

constraint forall (j in 1..jobs, m in 1..machines) (
  end[j, m] = start[j, m] + duration[j, m] /\ end[j, m] <= makespan
);
constraint forall (i, j in 1..jobs, k, l in 1..machines where (i = j /\ k < l) \/ (i < j /\ k = l)) (
  end[i, k] <= start[j, l] \/ end[j, l] <= start[i, k]
);

solve minimize makespan;
