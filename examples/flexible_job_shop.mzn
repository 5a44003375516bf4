% Each operation runs on one of the machines that can do it, and some machines are quicker.
include "alternative.mzn";
include "disjunctive_opt.mzn";

enum MACHINE = {Mill, Lathe, Centre};
set of int: JOB = 1..3;
set of int: STEP = 1..2;

% 0 means that the machine cannot do the step.
array [JOB, STEP, MACHINE] of int: minutes =
  array3d(JOB, STEP, MACHINE, [30, 0, 20,  0, 25, 35,   40, 0, 25,  0, 15, 20,   0, 30, 30,  20, 0, 15]);

set of int: TIME = 0..sum(minutes);
array [JOB, STEP] of var TIME: start;
array [JOB, STEP] of var 0..max(minutes): duration;
array [JOB, STEP, MACHINE] of var opt TIME: start_on;
var TIME: makespan;

constraint forall (j in JOB, k in STEP) (
  alternative(start[j, k], duration[j, k], [start_on[j, k, m] | m in MACHINE], [minutes[j, k, m] | m in MACHINE]) /\
  duration[j, k] > 0 /\
  start[j, k] + duration[j, k] <= if k < max(STEP) then start[j, k + 1] else makespan endif
);
constraint forall (m in MACHINE) (
  disjunctive([start_on[j, k, m] | j in JOB, k in STEP], [minutes[j, k, m] | j in JOB, k in STEP])
);

solve minimize makespan;

output ["job \(j), step \(k): \(m) at \(start[j, k])\n"
        | j in JOB, k in STEP, m in MACHINE where fix(occurs(start_on[j, k, m]))];
output ["makespan = \(makespan)\n"];
