include "pyfzn_optional.mzn";

predicate pyfzn_span(var bool: span_present, var int: span_start, var int: span_duration,
                     array [int] of var bool: present, array [int] of var int: start,
                     array [int] of var int: duration);

predicate fzn_span(var opt int: span_start, var int: span_duration, array [int] of var opt int: start,
                   array [int] of var int: duration) =
  pyfzn_span(occurs(span_start), pyfzn_value(span_start), span_duration, pyfzn_presences(start),
             pyfzn_values(start), duration);
