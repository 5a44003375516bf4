% Carers drive from the office to visits for which they have the skill. Some visits come in pairs, for two carers,
% that start together or within a tolerance. Minimise driving, plus overtime at double the rate.
include "globals.mzn";

int: nVisits;
int: nCarers;
int: nPairs;
int: shiftEnd;
int: dayEnd;
set of int: VISIT = 1..nVisits;
set of int: CARER = 1..nCarers;
array [VISIT] of int: length;
array [VISIT] of int: notBefore;
array [VISIT] of int: notAfter;
array [VISIT] of int: needs;
array [CARER] of set of int: skills;
array [1..nPairs, 1..2] of VISIT: pair;
array [1..nPairs] of int: tolerance;
array [1..nVisits + 1, 1..nVisits + 1] of int: drive;   % the office comes last

set of int: NODE = 1..nVisits + 2 * nCarers;
function int: morning(CARER: c) = nVisits + c;
function int: evening(CARER: c) = nVisits + nCarers + c;
array [NODE, NODE] of int: trip = array2d(NODE, NODE, [drive[min(a, nVisits + 1), min(b, nVisits + 1)] | a, b in NODE]);

array [NODE] of var NODE: next;
array [NODE] of var CARER: carer;
array [NODE] of var 0..dayEnd: begin;

constraint circuit(next);
constraint forall (c in CARER) (
  next[evening(c)] = morning(c mod nCarers + 1) /\
  carer[morning(c)] = c /\ carer[evening(c)] = c /\ begin[morning(c)] = 0
);
constraint forall (a in 1..nVisits + nCarers) (
  carer[next[a]] = carer[a] /\
  begin[a] + (if a in VISIT then length[a] else 0 endif) + trip[a, next[a]] <= begin[next[a]]
);
constraint forall (v in VISIT) (
  begin[v] in notBefore[v]..notAfter[v] /\ carer[v] in {c | c in CARER where needs[v] in skills[c]}
);
constraint forall (p in 1..nPairs) (
  let { VISIT: a = pair[p, 1]; VISIT: b = pair[p, 2] } in
  carer[a] != carer[b] /\
  if tolerance[p] = 0 then begin[a] = begin[b] else abs(begin[a] - begin[b]) <= tolerance[p] endif
);

var int: driving = sum (a in NODE) (trip[a, next[a]]);
var int: overtime = sum (c in CARER) (max(0, begin[evening(c)] - shiftEnd));
solve minimize driving + 2 * overtime;
