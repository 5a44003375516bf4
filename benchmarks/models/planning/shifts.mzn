% A roster of early, late and night shifts. Nobody works more than five days in a row, or an earlier shift than the
% day before. Every shift must be covered. Unmet wishes cost points, and so do uneven shares of work and of nights.
include "globals.mzn";

int: Early = 1;
int: Late = 2;
int: Night = 3;
int: Off = 4;
set of int: Shift = Early..Off;
int: people;
int: days;
int: n_wishes;
int: most_shifts;
set of int: Person = 1..people;
set of int: Day = 1..days;
array [Day, Early..Night] of int: cover;
array [1..n_wishes, 1..4] of int: wish;   % person, day, shift, points

% State 1 is at rest. The others hold the last shift and the number of days worked in a row.
int: longest = 5;
function int: state(int: shift, int: run) = 1 + (shift - 1) * longest + run;
array [int, int] of int: rules = array2d(1..state(Night, longest), 1..card(Shift),
  [if s = Off then 1 else state(s, 1) endif | s in Shift] ++
  [if s = Off then 1 elseif s < last \/ run = longest then 0 else state(s, run + 1) endif
    | last in Early..Night, run in 1..longest, s in Shift]);

array [Person, Day] of var Shift: roster;
array [Person] of var 0..most_shifts: worked = [count (d in Day) (roster[p, d] != Off) | p in Person];
array [Person] of var int: nights = [count(roster[p, ..], Night) | p in Person];

constraint forall (p in Person) (
  regular(roster[p, ..], state(Night, longest), card(Shift), rules, 1, 1..state(Night, longest))
);
constraint forall (d in Day, s in Early..Night) (count (p in Person) (roster[p, d] = s) >= cover[d, s]);

var int: unmet = sum (w in 1..n_wishes) (wish[w, 4] * (roster[wish[w, 1], wish[w, 2]] != wish[w, 3]));
var int: unfairness = max(worked) - min(worked) + max(nights) - min(nights);
solve minimize unmet + 10 * unfairness;
