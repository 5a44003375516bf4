% A project in two phases. Each task can be done by a small crew or, sooner, by a large one.
% The site is rented for the building phase, so that phase's length costs as well as the whole's.
include "alternative.mzn";
include "cumulative_opt.mzn";
include "span.mzn";

enum TASK = {Survey, Design, Permit, Dig, Frame, Wire};
enum MODE = {Small, Large};
enum PHASE = {Plan, Build};

array [TASK] of PHASE: phase = [Plan, Plan, Plan, Build, Build, Build];
array [TASK, MODE] of int: days = [| 4, 2 | 6, 4 | 5, 5 | 6, 3 | 8, 5 | 4, 3 |];
array [TASK, MODE] of int: crew = [| 1, 3 | 2, 3 | 1, 1 | 2, 4 | 2, 4 | 1, 2 |];
array [TASK] of set of TASK: needs = [{}, {Survey}, {Survey}, {Permit}, {Design, Dig}, {Dig}];
int: workers = 5;

set of int: DAY = 0..sum(days);
array [TASK] of var DAY: start;
array [TASK] of var DAY: duration;
array [TASK, MODE] of var opt DAY: start_in;
array [PHASE] of var DAY: phase_start;
array [PHASE] of var DAY: phase_length;

constraint forall (t in TASK) (
  alternative(start[t], duration[t], [start_in[t, m] | m in MODE], [days[t, m] | m in MODE])
);
constraint forall (t in TASK, before in needs[t]) (start[before] + duration[before] <= start[t]);
constraint cumulative(array1d(start_in), array1d(days), array1d(crew), workers);
constraint forall (p in PHASE) (
  span(phase_start[p], phase_length[p],
       [start[t] | t in TASK where phase[t] = p], [duration[t] | t in TASK where phase[t] = p])
);

var int: cost = 2 * (phase_start[Build] + phase_length[Build]) + phase_length[Build];
solve minimize cost;

output ["\(p): days \(phase_start[p]) to \(phase_start[p] + phase_length[p])\n" | p in PHASE];
output ["cost = \(cost)\n"];
