"""Seeded random models with no schedule: covers, assignments, tours and soft constraints, with a sum of costs."""

import itertools

from support.flat import Flat


class General(Flat):
    """`size` is the most variables of one part."""

    def __init__(self, seed, size):
        super().__init__(seed)
        self.size = size
        self.numbers = []
        self.flags = []
        self.costs = []

    def count(self):
        return self.random.randint(2, self.size)

    def weight(self):
        return self.random.choice([1, 1, 2, 3, 5, 8, 13, 40, 0, -1, -4])

    def some(self, items, most):
        return self.random.choices(items, k=self.random.randint(1, most))

    def new_numbers(self, count, low, high):
        domains = ([v for v in range(low, high + 1) if self.chance(0.9)] or [low] for _ in range(count))
        self.numbers += (cells := list(map(self.among, domains)))
        return cells

    def new_flags(self, count):
        self.flags += (flags := [self.boolean() for _ in range(count)])
        self.costs += [(self.weight(), self.number(flag)) for flag in flags]
        return flags

    def price(self, cells, count):
        for cell in cells:
            self.post(
                "array_int_element", cell, [self.weight() for _ in range(count)], cost := self.integer(-4, 40)
            )
            self.costs.append((1, cost))

    def cover(self):
        flags = self.new_flags(2 * self.count())
        for _ in flags:
            self.clause(self.some(flags, 3), self.some(flags, 1) if self.chance(0.2) else [])

    def knapsack(self):
        numbers = self.new_numbers(self.count(), -1, 3)
        self.costs += [(-self.weight(), cell) for cell in numbers]
        for _ in range(2):
            terms = [(self.weight(), cell) for cell in numbers]
            self.linear(self.random.choice(["le", "le", "le", "ne"]), terms, self.random.randint(5, 40))

    def choice(self):
        flags = self.new_flags(self.count() + 1)
        self.linear(self.random.choice(["le", "eq"]), [(1, self.number(flag)) for flag in flags], 1)

    def assignment(self):
        count = self.count()
        cells = self.new_numbers(count, 1, count + self.chance(0.5))
        if self.chance(0.3):
            self.post("pyfzn_inverse", cells, 1, self.new_numbers(count, 0, count - 1), 0)
        else:
            self.post("fzn_all_different_int", cells)
        self.price(cells, count + 1)

    def tour(self):
        count = self.count() + 1
        cells = self.new_numbers(count, 1, count)
        self.post(self.random.choice(["pyfzn_circuit", "pyfzn_subcircuit"]), cells, 1)
        self.price(cells, count)

    def preference(self):
        terms = [(self.random.choice([1, -1, 2]), cell) for cell in self.some(self.numbers, 3)]
        relation, form = self.random.choice(["le", "eq", "ne"]), self.random.choice(["_reif", "_imp"])
        flag = self.holds(relation, terms, self.random.randint(0, 4), form)
        self.flags.append(flag)
        self.costs.append((-self.weight(), self.number(flag)))

    def function(self):
        x, y, result = *self.random.choices(self.numbers, k=2), self.integer(-30, 90)
        name, *args = self.random.choice(
            [
                ["int_max", x, y],
                ["int_min", x, y],
                ["int_times", x, y],
                ["int_plus", x, y],
                ["int_abs", x],
                ["int_div", x, self.random.choice([2, 3, -2])],
                ["array_var_int_element", x, self.random.choices([*self.numbers, 0, 7], k=self.size + 2)],
            ]
        )
        self.post(name, *args, result)
        self.costs.append((self.weight(), result))

    def table(self):
        width = self.random.choice([2, 2, 3])
        rows = [row for row in itertools.product(range(-1, 6), repeat=width) if self.chance(0.8)]
        self.post("pyfzn_table", self.random.choices(self.numbers, k=width), [x for row in rows for x in row])

    def membership(self):
        members = set(self.random.sample(range(-1, 6), 3))
        self.post("set_in_reif", self.random.choice(self.numbers), members, self.new_flags(1)[0])

    def link(self):
        self.clause(self.some(self.flags, 2), self.some(self.flags, 2))

    def objective(self):
        """Perhaps in parts, and perhaps only bounded by the costs."""
        costs, sign = self.costs, self.random.choice([1, 1, -1])
        if self.chance(0.4):
            costs = [(2, self.total(costs[::2], -(10**4), 10**4)), *costs[1::2]]
        total = self.integer(-(10**5), 10**5) if self.chance(0.9) else self.variable("int")
        self.linear("eq" if self.chance(0.7) else "le", [*costs, (-sign, total)], self.weight())
        self.outputs = [*self.numbers, *self.flags]
        return f"{'minimize' if sign > 0 else 'maximize'} {total}"


def random_general(seed, size):
    model = General(seed, size)
    rng = model.random
    rng.choice([model.knapsack, model.assignment, model.tour])()
    if size > 3:
        rng.choice([model.cover, model.choice, model.knapsack, model.assignment])()
    model.new_flags(1)
    sides = [model.preference, model.preference, model.function, model.table, model.membership, model.link]
    for _ in range(rng.randint(0, size)):
        rng.choice(sides)()
    if model.chance(0.3):
        model.mutate()
    search = f":: int_search([{', '.join(model.numbers)}], first_fail, indomain_max, complete) "
    return model.text(search * model.chance(0.5) + model.objective())


def take_turns(scheduler, accounts):
    """Small models end before most subsolvers are due, so in place of the weights all take short turns at once."""
    for turn, account in enumerate(itertools.cycle(accounts[::-1])):
        scheduler.name = account.name
        for episode in account.subsolver.turn():
            yield episode._replace(conflicts=min(episode.conflicts, 1 + turn // 20))
