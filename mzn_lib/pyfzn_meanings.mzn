% What the scheduling predicates mean, in plain MiniZinc. The reified forms are built from these.
% The arrays of a call share one index set. The value of an absent start does not matter.

predicate pyfzn_runs_at(var bool: present, var int: start, var int: duration, var int: time) =
  present /\ start <= time /\ time < start + duration;

predicate pyfzn_disjunctive_holds(array [int] of var bool: present, array [int] of var int: start,
                                  array [int] of var int: duration, bool: is_strict) =
  forall (d in duration) (d >= 0) /\
  forall (i, j in index_set(start) where i < j) (
    not present[i] \/ not present[j] \/
    if is_strict then false else duration[i] = 0 \/ duration[j] = 0 endif \/
    start[i] + duration[i] <= start[j] \/ start[j] + duration[j] <= start[i]
  );

% The load rises only where a task starts.
predicate pyfzn_cumulative_holds(array [int] of var bool: present, array [int] of var int: start,
                                 array [int] of var int: duration, array [int] of var int: resource,
                                 var int: capacity) =
  forall (j in index_set(start)) (
    duration[j] >= 0 /\ resource[j] >= 0 /\ capacity >= 0 /\
    capacity >= sum (i in index_set(start)) (
      resource[i] * pyfzn_runs_at(present[i], start[i], duration[i], start[j])
    )
  );

% With negative demands, the load can also rise where a task ends.
predicate pyfzn_cumulatives_holds(array [int] of var bool: present, array [int] of var int: start,
                                  array [int] of var int: duration, array [int] of var int: resource,
                                  array [int] of var int: machine, array [int] of var int: bound,
                                  bool: is_upper_bound, int: min_machine) =
  let { int: sign = if is_upper_bound then 1 else -1 endif }
  in forall (j in index_set(start)) (
    duration[j] >= 0 /\
    machine[j] in min_machine..min_machine + length(bound) - 1 /\
    forall (at_end in 0..1) (
      let {
        array [int] of var bool: running = [
          pyfzn_runs_at(present[i] /\ machine[i] = machine[j], start[i], duration[i],
                        start[j] + at_end * duration[j])
        | i in index_set(start)];
        var int: load = sum (i in index_set(running)) (array1d(resource)[i] * running[i]);
        var int: k = machine[j] - min_machine + 1;
      } in not exists (running) \/
      if exists (limit in bound) (lb(limit) = infinity \/ ub(limit) = -infinity)
      then % No variable can be infinite, so the bound cannot be looked up.
        forall (m in 1..length(bound)) (
          k = m -> if is_upper_bound then load <= array1d(bound)[m] else load >= array1d(bound)[m] endif
        )
      else sign * load <= sign * array1d(bound)[k] endif
    )
  );

predicate pyfzn_span_holds(var bool: span_present, var int: span_start, var int: span_duration,
                           array [int] of var bool: present, array [int] of var int: start,
                           array [int] of var int: duration) =
  let { set of int: TASK = index_set(start) }
  in (span_present \/ span_duration = 0) /\
  forall (i in TASK) (
    present[i] ->
      span_present /\ span_start <= start[i] /\ start[i] + duration[i] <= span_start + span_duration
  ) /\
  (span_present ->
    exists (i in TASK) (present[i] /\ start[i] <= span_start) /\
    exists (i in TASK) (present[i] /\ start[i] + duration[i] >= span_start + span_duration));

predicate pyfzn_alternative_holds(var bool: span_present, var int: span_start, var int: span_duration,
                                  array [int] of var bool: present, array [int] of var int: start,
                                  array [int] of var int: duration) =
  sum (present) = span_present /\
  (span_present \/ span_duration = 0) /\
  forall (i in index_set(start)) (present[i] -> start[i] = span_start /\ duration[i] = span_duration);
