% Unrelated parallel machines, with set-ups that depend on the job before. Minimise weighted tardiness.
% Each machine has a dummy job, whose successor is its first job and which follows its last.
include "alldifferent.mzn";

int: n;
int: m;
set of int: J = 1..n;
set of int: M = 1..m;
array [J, M] of int: p;
array [J] of int: release;
array [J] of int: due;
array [J] of int: w;
array [J, J] of int: setup;

set of int: N = 1..n + m;
int: H = max(release) + sum (j in J) (max(row(p, j)) + max(col(setup, j)));
array [J, N] of int: s = array2d(J, N, [if k in J then setup[j, k] else 0 endif | j in J, k in N]);

array [N] of var N: succ;
array [N] of var M: mach;
array [N] of var 0..H: S;
array [J] of var 0..H: C;
array [J] of var 0..H: T;

constraint alldifferent(succ);
constraint forall (k in M) (mach[n + k] = k /\ S[n + k] = H);
constraint forall (j in N) (mach[succ[j]] = mach[j]);
constraint forall (j in J) (
  succ[j] != j /\
  S[j] >= release[j] /\
  C[j] = S[j] + p[j, mach[j]] /\
  S[succ[j]] >= C[j] + s[j, succ[j]] /\
  T[j] = max(C[j] - due[j], 0)
);

solve :: seq_search([int_search(succ, dom_w_deg, indomain_min), int_search(S, smallest, indomain_min)])
  minimize sum (j in J) (w[j] * T[j]);
