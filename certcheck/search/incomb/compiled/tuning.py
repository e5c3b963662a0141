"""Fit the rule's weights to one line by random changes, and then give late trains a bonus."""

from fractions import Fraction
from random import Random

import numpy as np

from certcheck.search.incomb import effort
from certcheck.search.incomb.compiled.goals import Goal, RuleFit, Tuned
from certcheck.search.incomb.compiled.jit import Numbers, Reals
from certcheck.search.incomb.compiled.rule import Pass, PriorityRule, follow
from certcheck.search.incomb.compiled.track import LineArrays
from certcheck.search.incomb.plans import Plan

_FIRST_RULES = (
    PriorityRule(
        ease_queue=1e9, patience_slack=2.5
    ),  # wait long, and hold up few: the fewest stops
    PriorityRule(ease_slack=1.0),  # least slack
    # Much what fitting ends in where trains are long: those with far to go are spared.
    PriorityRule(
        ease_slack=1.4, ease_length=0.1, ease_queue=-0.3, guard_distance=-0.3, patience_length=0.3
    ),
    PriorityRule(
        rank_length=1.0, rank_queue=1.0
    ),  # short and near trains first, while nobody is late
    PriorityRule(
        rank_queue=1.0, ease_slack=1.0, ease_queue=1.0
    ),  # least slack, with a price on queues
)


def tune(arrays: LineArrays, goal: Goal, fit: RuleFit) -> Tuned:
    """One round, which goes on from the rule that the last one ended with."""
    tuner = _Tuner(arrays, goal, fit)
    tuner.try_first_rules()
    tuner.change_weights(effort.ROUND_WORK * (1 - effort.BONUS_SHARE))
    tuner.give_bonuses(effort.ROUND_WORK)
    return Tuned(tuner.plan, RuleFit(tuple(tuner.rule), tuner.reached, tuner.first_rules_tried))


class _Tuner:
    def __init__(self, arrays: LineArrays, goal: Goal, fit: RuleFit) -> None:
        self.arrays, self.goal, self.random = arrays, goal, Random(goal.seed)
        self.rule, self.first_rules_tried = PriorityRule(*fit.weights), fit.first_rules_tried
        self.upper = goal.upper  # of all schedules, while `reached` is of the rule's
        self.reached = fit.reached
        self.plan: Plan | None = None
        self.work = 0
        self.ambition = self.random.choice(effort.AMBITIONS)
        trains = len(arrays.length)
        self.no_bonus = np.zeros(trains)
        self.track = arrays.track(effort.RULE_STEPS_PER_TRAIN * trains)
        most_stations = effort.RULE_STATIONS + effort.RULE_STATIONS_PER_TRAIN * trains
        while self.track.origin[-1] > most_stations:
            self.track = arrays.track(self.track.horizon // 2)

    def _goes_on(self, work: float) -> bool:
        return self.work < work and self.upper > self.goal.enough

    def _slacks(self) -> Numbers:
        """Those of a value some way from the rule's best value to the least that is of use."""
        least = self.goal.enough
        if self.reached is None:
            room = self.arrays.line.typical_value
            value = least + room * effort.LOOSENING**self.first_rules_tried
        else:
            value = self.reached - (self.reached - least) * self.ambition
        return self.arrays.slacks(value)

    def _follow(
        self, rule: PriorityRule, slack: Numbers, bonus: Reals
    ) -> tuple[Pass, Fraction | None]:
        """A pass and its value, if it can be used. A schedule that is the best so far is kept."""
        made = follow(self.track, slack, bonus, rule)
        self.work += made.work + effort.PASS_WORK
        if not made.complete or made.stops > self.goal.most_stops:
            return made, None
        value = self.arrays.value(made.delay)
        if value < self.upper:
            self.upper, self.plan = value, self.arrays.plan(made.entry, made.delay, made.stops)
        return made, value

    def _is_record(self, value: Fraction | None) -> bool:
        if value is None or (self.reached is not None and value >= self.reached):
            return False
        self.reached = value
        return True

    def _badness(self, made: Pass, slack: Numbers) -> float:
        if not made.complete:
            return np.inf
        excess = max(1.0, made.stops / max(1, self.goal.most_stops))
        overruns = self.arrays.costs(np.maximum(made.delay, slack)) - self.arrays.costs(slack)
        lateness = np.finfo(float).eps + (overruns**effort.OVERRUN_POWER).sum()
        return float(lateness * excess**effort.STOPS_POWER)

    def try_first_rules(self) -> None:
        while self._goes_on(effort.ROUND_WORK):
            turns = effort.MOST_FIRST_TURNS if self.reached is None else effort.FIRST_TURNS
            if self.first_rules_tried >= turns * len(_FIRST_RULES):
                return
            rule = _FIRST_RULES[self.first_rules_tried % len(_FIRST_RULES)]
            _, value = self._follow(rule, self._slacks(), self.no_bonus)
            if self._is_record(value):  # it goes on, since a long line has time for few passes
                self.rule = rule
            else:
                self.first_rules_tried += 1

    def change_weights(self, work: float) -> None:
        while self._goes_on(work):
            slack = self._slacks()
            made, value = self._follow(self.rule, slack, self.no_bonus)
            least = self._badness(made, slack)
            while not self._is_record(value):
                rule = self._changed()
                made, value = self._follow(rule, slack, self.no_bonus)
                if (badness := self._badness(made, slack)) <= least:
                    self.rule, least = rule, badness
                if not self._goes_on(work):
                    return

    def _changed(self) -> PriorityRule:
        random, weights = self.random, list(self.rule)
        size = effort.SMALLEST_CHANGE ** random.random()
        for n in random.sample(range(len(weights)), random.randint(1, effort.WEIGHTS_CHANGED)):
            weights[n] += random.gauss() * size * (abs(weights[n]) + effort.WEIGHT_UNIT)
        return PriorityRule(*weights)

    def give_bonuses(self, work: float) -> None:
        bonus, chance = self.no_bonus, np.random.default_rng(self.random.getrandbits(32))
        while self._goes_on(work):
            slack = self.arrays.slacks(self.upper, strict=True)
            made, _ = self._follow(self.rule, slack, bonus)
            lateness = made.delay - slack
            more = np.where(lateness > 0, 1 + effort.BONUS_RATE * lateness, 0)
            bonus = effort.BONUS_KEPT * bonus + more * chance.random(len(bonus))
