include "pyfzn_meanings.mzn";
include "pyfzn_optional.mzn";

predicate fzn_span_reif(var opt int: span_start, var int: span_duration, array [int] of var opt int: start,
                        array [int] of var int: duration, var bool: b) =
  b <-> pyfzn_span_holds(occurs(span_start), pyfzn_value(span_start), span_duration, pyfzn_presences(start),
                         pyfzn_values(start), array1d(duration));
