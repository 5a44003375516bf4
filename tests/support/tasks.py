"""Random scheduling constraints, and hand-made ones."""

from support.generating import text_of


def declared(**domains):
    return "".join(f"var {domain}: {name};\n" for name, domain in domains.items())


def call(name, *args):
    return f"constraint {name}({', '.join(map(text_of, args))});\n"


def random_tasks(model, count, *, horizon=5, flexible=0.3):
    """Starts and durations."""
    starts = [model.integer(-1, horizon, constant=0.1, repeat=0.05) for _ in range(count)]
    return starts, [model.integer(0, 3, constant=1 - flexible, repeat=0.03) for _ in range(count)]


def tight_tasks(model, count, parallel):
    """Too many for brute force, in windows narrow enough for the global rules to act."""
    rng = model.random
    lengths = [rng.randint(0, 7) for _ in range(count)]
    horizon = round(sum(lengths) / parallel * rng.uniform(0.9, 1.3)) + 3
    starts, durations = [], []
    for length in lengths:
        low, high = rng.randint(0, horizon // 3), horizon - rng.randint(0, horizon // 3) - length
        starts.append(model.declare("int", f"{low}..{max(low, high)}", 1, output=False))
        is_fixed = rng.random() < 0.8
        durations.append(
            length if is_fixed else model.declare("int", f"{length}..{length + 2}", 1, output=False)
        )
    return starts, durations


def random_call(model, name, shared=()):
    """Post a scheduling predicate on the shared tasks and a few new ones. Gives all its tasks."""
    count = model.random.randint(0, 2 if shared else 4)
    presences = [model.boolean(constant=0.3, repeat=0.05) for _ in range(count)]
    starts, durations = random_tasks(model, count, horizon=4)
    tasks = [*shared, *zip(presences, starts, durations, strict=True)]
    columns = [[task[k] for task in tasks] for k in range(3)]
    if name in ("pyfzn_span", "pyfzn_alternative"):
        whole = (
            model.boolean(constant=0.3),
            model.integer(-1, 4, constant=0.05),
            model.integer(-1, 5, constant=0.05),
        )
        model.constrain(name, *whole, *columns)
        return [*tasks, whole]
    if "cumulatives" in name:
        first, machines = model.random.randint(-1, 2), model.random.randint(1, 3)
        columns.append([model.integer(-2, 3, constant=0.7, repeat=0.03) for _ in tasks])
        columns.append([model.integer(first, first + machines - 1, constant=0.4, repeat=0.03) for _ in tasks])
        columns.append([model.integer(-1, 3, constant=0.8, repeat=0.03) for _ in range(machines)])
        columns += [model.random.random() < 0.5, first]
    elif "coloured" in name:
        widest = model.random.choice([2, 2, 12])
        columns.append([model.integer(0, widest, constant=0.5, repeat=0.05) for _ in tasks])
        columns.append(model.integer(0, 2, constant=0.6, repeat=0.05))
    elif "cumulative" in name:
        columns.append([model.integer(0, 3, constant=0.7, repeat=0.03) for _ in tasks])
        columns.append(model.integer(1, 4, constant=0.6, repeat=0.05))
    model.constrain(name, *columns[name.startswith("fzn_") :])
    return tasks
