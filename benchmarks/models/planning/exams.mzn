% An exam timetable. No student sits two exams at once, and each slot has a limited number of seats. Two exams that
% lie one to five slots apart cost 16, 8, 4, 2 or 1 for each student who sits both.
int: n_exams;
int: n_slots;
int: n_conflicts;
int: seats;
set of int: Exam = 1..n_exams;
set of int: Slot = 1..n_slots;
array [Exam] of int: students;
array [1..n_conflicts, 1..3] of int: conflict;   % two exams, and the number who sit both

array [int] of int: nearness = [if gap <= 5 then pow(2, 5 - gap) else 0 endif | gap in Slot];

array [Exam] of var Slot: slot;

constraint forall (c in 1..n_conflicts) (slot[conflict[c, 1]] != slot[conflict[c, 2]]);
constraint forall (t in Slot) (sum (e in Exam) (students[e] * (slot[e] = t)) <= seats);

var int: spread = sum (c in 1..n_conflicts) (
  conflict[c, 3] * nearness[abs(slot[conflict[c, 1]] - slot[conflict[c, 2]])]
);
solve :: int_search(slot, dom_w_deg, indomain_min) minimize spread;
