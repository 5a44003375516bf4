"""A worker that loads the model itself. Its standard input is a socket that leads to the coordinator."""

from __future__ import annotations

import gc
import os
import socket
from time import monotonic

from fzn_solver.errors import PyfznError, Stopped
from fzn_solver.flatzinc.reader import read
from fzn_solver.flatzinc.source import Source
from fzn_solver.options import Options
from fzn_solver.polling import giving_up, polling
from fzn_solver.run import Run
from fzn_solver.search.portfolio.channel import Channel
from fzn_solver.search.portfolio.worker import Worker
from fzn_solver.solving.briefing import Briefing, fingerprint_of
from fzn_solver.solving.stage import Poll, Stage


def serve(channel: Channel) -> None:
    if (message := channel.await_message()) is None:
        return
    gc.disable()  # loading makes millions of objects and no garbage
    try:
        with polling(poll := giving_up(channel.is_deserted)):
            stage = _load(Briefing(*message), poll)
    except Stopped:
        return
    except MemoryError:
        channel.send("out of memory")
    except PyfznError as error:
        channel.send("refused", str(error))
    else:
        gc.freeze()
        gc.enable()
        Worker(stage.alone, channel).run()
        os._exit(0)  # freeing a large model would take seconds
    channel.finish()


def _load(briefing: Briefing, poll: Poll) -> Stage:
    model = read(Source(briefing.name, briefing.text))
    options = Options(
        free_search=briefing.free_search, seed=briefing.seed, check_explanations=briefing.check_explanations
    )
    stage = Run(model, options, monotonic(), _ignore, poll, briefing.goal).stage
    if briefing.facts or briefing.hints:
        stage.start_from([(view, bound) for view, bound in briefing.facts], dict(briefing.hints))
    if fingerprint_of(stage.problem) != briefing.fingerprint:
        raise PyfznError("it loaded the model differently, as another build of pyfzn would")
    return stage


def _ignore(warning: str) -> None:
    """The coordinator has given the same one."""


if __name__ == "__main__":
    serve(Channel(socket.socket(fileno=0)))
