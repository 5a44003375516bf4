from fzn_solver.propagators.scheduling.tasks import because_from as because_from
from fzn_solver.propagators.scheduling.tasks import earliest as earliest
from fzn_solver.propagators.scheduling.tasks import latest as latest
from fzn_solver.propagators.scheduling.tasks import past_earliest as past_earliest
from fzn_solver.propagators.scheduling.tasks import past_latest as past_latest
from fzn_solver.propagators.scheduling.tasks import resort as resort
