% The predicates that pyfzn adds to MiniZinc. The portable file defines them, and this makes them native.
include "portable/pyfzn.mzn";

pyfzn_is_native = true;
