"""A DISPLIB problem in Z3: a Boolean for each operation, and a time for each level of a route.

An operation's level is the length of the longest way to it. So alternatives share their times, and
an operation ends when the next level starts. A route that skips levels passes them in no time.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from certcheck.kernel.displib import LARGEST, DisplibProblem, OperationLike
from certcheck.search.answers import Answer, Budget, Feasible, Infeasible, Unknown
from certcheck.search.displib.plans import Plan, Precedence, Step, overlaps, soonest
from certcheck.search.precedences import Edge, Precedences

_SIMPLEX = 6
_OPERATION_WORK = 20
_NEARBY = 2  # levels, within which the conflicts of two trains are told together


def _levels(operations: Sequence[OperationLike]) -> list[int]:
    levels = [0] * len(operations)
    for k, operation in enumerate(operations):
        for successor in operation.successors:
            levels[successor] = max(levels[successor], levels[k] + 1)
    return levels


class Z3Search:
    """What Z3 learns from one question serves the next."""

    def __init__(self, problem: DisplibProblem) -> None:
        self._problem = problem
        levels = [_levels(operations) for operations in problem.trains]
        firsts = list(accumulate((own[-1] + 1 for own in levels), initial=1))
        self._times = [[firsts[i] + level for level in own] for i, own in enumerate(levels)]
        self._solver = solver = Precedences(firsts[-1], "Real", **{"arith.solver": _SIMPLEX})
        solver.require("(= t0 0)")
        self._taken = [[solver.flag() for _ in operations] for operations in problem.trains]
        self._moves: dict[tuple[int, int, int], str] = {}
        self._at_level: list[dict[int, list[int]]] = [{} for _ in problem.trains]
        self._users: dict[tuple[int, str], list[int]] = {}
        for train, operations in enumerate(problem.trains):
            for k, operation in enumerate(operations):
                self._at_level[train].setdefault(self._times[train][k], []).append(k)
                for usage in operation.resources:
                    self._users.setdefault((train, usage.resource), []).append(k)
            self._add_routes(train)
            self._add_least_times(train)
        self._cost = self._add_costs()
        self._choices: dict[tuple[Step, Step], dict[str, Precedence]] = {}

    def _add_routes(self, train: int) -> None:
        solver, times, taken = self._solver, self._times[train], self._taken[train]
        ways_in = defaultdict(list)
        solver.require(taken[0])
        for k, operation in enumerate(self._problem.trains[train]):
            edges = [Edge(0, times[k], operation.start_lb)]
            if operation.start_ub < LARGEST:
                edges.append(Edge(times[k], 0, -operation.start_ub - 1, strict=True))
            if successors := list(dict.fromkeys(operation.successors)):
                edges.append(Edge(times[k], times[k] + 1, operation.min_duration))
            for edge in edges:
                solver.require(f"(not {taken[k]})", solver.holds(edge))
            moves = [solver.flag() for _ in successors] if len(successors) > 1 else [taken[k]]
            for successor, move in zip(successors, moves, strict=False):
                self._moves[train, k, successor] = move
                ways_in[successor].append(move)
                solver.require(f"(not {move})", taken[successor])
                if times[successor] > times[k] + 1:
                    skip = Edge(times[successor], times[k] + 1, 0)
                    solver.require(f"(not {move})", solver.holds(skip))
            if len(moves) > 1:
                solver.require(f"(= {taken[k]} (or {' '.join(moves)}))")
                solver.require(f"((_ at-most 1) {' '.join(moves)})")
            if k:
                solver.require(f"(not {taken[k]})", *ways_in[k])

    def _add_least_times(self, train: int) -> None:
        """What holds on every route, so that Z3 need not choose one to see it."""
        solver, times, operations = self._solver, self._times[train], self._problem.trains[train]
        soonest_at, spent = {0: operations[0].start_lb}, {0: 0}  # since the level `last`
        reach = last = times[0]
        for time, own in sorted(self._at_level[train].items()):
            if time > times[0]:
                solver.require(solver.holds(Edge(time - 1, time, 0)))
            if reach == time:  # no route skips this level
                solver.require(solver.holds(Edge(0, time, min(soonest_at[k] for k in own))))
                solver.require(solver.holds(Edge(last, time, min(spent[k] for k in own))))
                solver.require(*(self._taken[train][k] for k in own))
                spent, last = dict.fromkeys(own, 0), time
            for k in own:
                duration = operations[k].min_duration
                for n in operations[k].successors:
                    there = max(soonest_at[k] + duration, operations[n].start_lb)
                    soonest_at[n] = min(there, soonest_at.get(n, there))
                    spent[n] = min(spent[k] + duration, spent.get(n, spent[k] + duration))
                    reach = max(reach, times[n])

    def _add_costs(self) -> str:
        """A term that is the cost, or more."""
        solver, costs = self._solver, []
        for delay in self._problem.objective:
            train, k, cost = delay.train, delay.operation, solver.real()
            time, skipped = f"t{self._times[train][k]}", f"(not {self._taken[train][k]})"
            late = f"(+ {delay.increment} (* {delay.coeff} (- {time} {delay.threshold})))"
            early = [f"(< {time} {delay.threshold})"] if delay.increment else []
            solver.require(f"(>= {cost} 0)")
            solver.require(skipped, *early, f"(>= {cost} {late})")
            costs.append(cost)
        return f"(+ 0 0 {' '.join(costs)})"

    def ask(self, most: int | None, budget: Budget) -> Answer[Plan, None]:
        """A plan of at most this cost, or of any."""
        solver, cheap = self._solver, self._solver.flag()
        if most is not None:
            solver.require(f"(not {cheap})", f"(< {self._cost} {most + 1})")
        while isinstance(true := solver.choose(budget, cheap), set):
            plan = self._plan(true)
            budget.spend(_OPERATION_WORK * sum(map(len, plan.values())) + len(self._choices))
            if not (pairs := list(overlaps(self._problem, plan))):
                break
            for pair in pairs:
                for one, other in self._conflicts_near(*pair):
                    self._separate(min(one, other), max(one, other))
        solver.require(f"(not {cheap})")
        if true is None:
            return Infeasible(None, "z3")
        return true if isinstance(true, Unknown) else Feasible(plan)

    def _plan(self, true: set[str]) -> Plan:
        routes = {}
        for train, operations in enumerate(self._problem.trains):
            route = routes[train] = [0]
            while successors := operations[k := route[-1]].successors:
                route.append(next(n for n in successors if self._moves[train, k, n] in true))
        steps = {(train, k) for train, route in routes.items() for k in route}
        chosen = [
            next(choice[flag] for flag in choice if flag in true)
            for (one, other), choice in self._choices.items()
            if one in steps and other in steps
        ]
        return soonest(self._problem, routes, chosen)

    def _conflicts_near(self, one: Step, other: Step) -> Iterator[tuple[Step, Step]]:
        """Operations of the same trains that share a resource, at about the level of `one`."""
        (i, k), (j, _) = one, other
        for time in range(self._times[i][k] - _NEARBY, self._times[i][k] + _NEARBY + 1):
            for m in self._at_level[i].get(time, ()):
                for usage in self._problem.trains[i][m].resources:
                    yield from (((i, m), (j, n)) for n in self._users.get((j, usage.resource), ()))

    def _separate(self, one: Step, other: Step) -> None:
        """If both operations are on their routes, one is over before the other starts."""
        if (one, other) in self._choices:
            return
        choice = self._choices[one, other] = {}
        for first, second in (one, other), (other, one):
            earlier, later = (self._problem.trains[train][k] for train, k in (first, second))
            if earlier.successors:
                needed = {usage.resource for usage in later.resources}
                gap = max(u.release_time for u in earlier.resources if u.resource in needed)
                tail, head = (self._times[train][k] for train, k in (first, second))
                flag = self._solver.condition(Edge(tail + 1, head, gap, strict=not gap))
                choice[flag] = Precedence(first, second, gap)
        self._solver.require(*(f"(not {self._taken[i][k]})" for i, k in (one, other)), *choice)
