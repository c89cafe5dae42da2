import pickle
import random
from collections import defaultdict
from dataclasses import replace
from itertools import combinations, pairwise, permutations, product

import pytest

from capp.setups.optimiser.conflict import Conflict
from capp.setups.optimiser.counting import least_setups
from capp.setups.optimiser.solve import choose_setups
from capp.setups.problem import Demand, SetupOption, SetupProblem, Task, Way


def random_problem(seed):
    dice = random.Random(seed)
    names = "ABCD"

    def some(items, most):
        return frozenset(dice.sample(list(items), dice.randint(0, most)))

    setups = tuple(
        SetupOption(
            name,
            cost=dice.randint(0, 9),
            first=name == "B" or dice.random() < 0.15,
            needs=(frozenset(dice.sample(names, 2)),) if dice.random() < 0.3 else (),
            after=some(names.replace(name, ""), 1) if dice.random() < 0.4 else frozenset(),
            magazine=dice.choice([2, 9, 9]),
            tool_cost=dice.choice([0, 1.5]),
        )
        for name in names
    )
    tasks = []
    for name in "wxyz":
        ways = tuple(Way(dice.choice(names), dice.randint(0, 6), some("pqr", 2)) for _ in range(3))
        if tasks and dice.random() < 0.3:
            ways = tuple(replace(way, cost=way.cost**2) for way in tasks[-1].ways)
        tasks.append(Task(name, ways, dice.choice([None, None, 12.0])))
    demands = []
    for number in range(dice.randint(0, 5)):
        kind = dice.choice(["same_setup", "different_setups", "before", "before", "before", "forbid"])
        named = tuple(dice.sample("wxyz", 2 if kind == "before" else dice.randint(2, 3)))
        ways = frozenset((named[1], index) for index in some(range(3), 2) if kind in ("before", "forbid"))
        demands.append(Demand(f"demand {number}", kind, () if kind == "forbid" else named, ways))
    return SetupProblem(setups, tuple(tasks), tuple(demands))


def is_met(demand, ways, rank):
    ranks = [rank[task] for task in demand.tasks if task in rank]
    if demand.kind == "same_setup":
        return len(set(ranks)) <= 1
    if demand.kind == "different_setups":
        return len(set(ranks)) == len(ranks)
    used = bool(demand.ways & set(ways.items()))
    if demand.kind == "forbid":
        return not used
    return ranks == sorted(ranks) or bool(demand.ways and not used)


def every_plan(problem):
    """(order, ways, cost, names of broken demands) of all plans."""
    for size in range(1, len(problem.setups) + 1):
        for run in permutations(problem.setups, size):
            order = tuple(setup.id for setup in run)
            if [setup.first for setup in run] != [True] + [False] * (size - 1):
                continue
            if any(setup.after & set(order[at:]) for at, setup in enumerate(run)):
                continue
            if any(not group & set(order) for setup in run for group in setup.needs):
                continue
            options = [
                [at for at, way in enumerate(task.ways) if way.setup in order] + [None] * (task.penalty is not None)
                for task in problem.tasks
            ]
            for picks in product(*options):
                cost, tools, ways, rank = sum(setup.cost for setup in run), defaultdict(set), {}, {}
                for task, at in zip(problem.tasks, picks, strict=True):
                    cost += task.penalty if at is None else task.ways[at].cost
                    if at is not None:
                        tools[task.ways[at].setup] |= task.ways[at].tools
                        ways[task.id], rank[task.id] = at, order.index(task.ways[at].setup)
                if all(len(tools[setup.id]) <= setup.magazine for setup in run):
                    cost += sum(setup.tool_cost * len(tools[setup.id]) for setup in run)
                    yield order, ways, cost, {d.name for d in problem.demands if not is_met(d, ways, rank)}


@pytest.mark.parametrize("seeds", list(pairwise(range(0, 301, 100))))
def test_equals_brute_force(seeds):
    for seed in range(*seeds):
        problem = random_problem(seed)
        plans = list(every_plan(problem))
        sound = [plan[:3] for plan in plans if not plan[3]]
        if sound:
            choice = choose_setups(problem)
            assert (choice.order, choice.ways, choice.cost) in sound, seed
            assert choice.optimal and choice.cost == choice.bound == min(plan[2] for plan in sound), seed
            assert least_setups(problem, choice) == min(
                len(order) for order, ways, _ in sound if ways.keys() == choice.ways.keys()
            )
            continue
        with pytest.raises(Conflict) as raised:
            choose_setups(problem)
        names = [demand.name for demand in problem.demands]
        subsets = (subset for size in range(len(names) + 1) for subset in combinations(names, size))
        conflicts = [subset for subset in subsets if all(plan[3] & set(subset) for plan in plans)]
        assert raised.value.names in conflicts and len(raised.value.names) == len(conflicts[0]), seed


MACHINES = SetupProblem(
    (SetupOption("side", 10), SetupOption("top", 10, first=True), SetupOption("five axes", 25, first=True)),
    (
        Task("pocket", (Way("top", 1), Way("five axes", 2))),
        Task("hole", (Way("side", 1), Way("five axes", 2))),
    ),
)


def test_two_contradictory_pins_are_both_named():
    demands = (
        Demand("pocket first", "before", ("pocket", "hole")),
        Demand("hole from the side", "forbid", ways=frozenset({("hole", 1)})),
        Demand("hole on five axes", "forbid", ways=frozenset({("hole", 0)})),
    )
    with pytest.raises(Conflict, match="hole from the side; hole on five axes") as raised:
        choose_setups(replace(MACHINES, demands=demands))
    assert pickle.loads(pickle.dumps(raised.value)).names == ("hole from the side", "hole on five axes")


def test_the_cheapest_choice_may_have_more_setups_than_another_machine_needs():
    choice = choose_setups(MACHINES)
    assert (choice.order, choice.cost, least_setups(MACHINES, choice)) == (("top", "side"), 22, 1)
    assert least_setups(MACHINES, choice, frozenset({"top", "side"})) == 2


def test_a_cycle_of_precedences_costs_another_setup():
    setups = (SetupOption("blank", 1, first=True), SetupOption("A", 1), SetupOption("B", 1), SetupOption("A again", 5))
    tasks = (
        Task("rough", (Way("A", 0),)),
        Task("cross hole", (Way("B", 0),)),
        Task("finish", (Way("A", 0), Way("A again", 0))),
    )
    demands = tuple(Demand("order", "before", (one.id, other.id)) for one, other in pairwise(tasks))
    problem = SetupProblem(setups, tasks, demands)
    choice = choose_setups(problem)
    assert (choice.order, least_setups(problem, choice)) == (("blank", "A", "B", "A again"), 4)


def test_a_search_that_is_cut_short_gives_a_sound_plan_and_a_true_bound(monkeypatch):
    dice = random.Random(1)
    setups = tuple(SetupOption(f"S{n}", dice.randint(15, 30), first=n < 3, tool_cost=2) for n in range(10))
    tasks = tuple(
        Task(f"T{n}", tuple(Way(s.id, dice.random(), frozenset(dice.choice("pqrst"))) for s in dice.sample(setups, 4)))
        for n in range(24)
    )
    problem = SetupProblem(setups, tasks)
    best = choose_setups(problem)
    least = least_setups(problem, best)
    monkeypatch.setattr("capp.setups.optimiser.solve._WORK", 1e-5)
    hurried = choose_setups(problem)
    assert best.optimal and not hurried.optimal
    assert hurried.bound <= best.cost <= hurried.cost and least_setups(problem, hurried) <= least
    assert all(task.ways[hurried.ways[task.id]].setup in hurried.order for task in tasks)


@pytest.mark.parametrize(("price", "slit_in", "cost"), [(1.0, "first", 12.0), (3.0, "side", 13.0)])
def test_an_order_with_a_price_is_broken_only_where_that_is_cheaper(price, slit_in, cost):
    setups = (SetupOption("first", 5, first=True), SetupOption("side", 5))
    tasks = (Task("hole", (Way("side", 0),)), Task("slit", (Way("first", 1), Way("side", 3))))
    choice = choose_setups(SetupProblem(setups, tasks, (Demand("", "before", ("hole", "slit"), price=price),)))
    assert tasks[1].ways[choice.ways["slit"]].setup == slit_in
    assert choice.cost == pytest.approx(cost)


def test_setups_whose_order_is_free_run_in_the_order_that_is_wished():
    setups = (SetupOption("first", 5, first=True), SetupOption("left", 5), SetupOption("right", 5))
    tasks = (Task("cross hole", (Way("left", 0),)), Task("long hole", (Way("right", 0),)))
    wish = Demand("", "before", ("long hole", "cross hole"), price=1.0)
    assert choose_setups(SetupProblem(setups, tasks, (wish,))).order == ("first", "right", "left")
