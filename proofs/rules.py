"""The rules that all proofs assume are the kernel's: they are true of a schedule exactly if the
kernel finds it legal. This is where the theorems meet the code, so it can only be tested.
"""

from collections.abc import Iterator
from dataclasses import replace

from z3 import Implies

from certcheck import Case, Cases, Fact, Statement
from certcheck.conjectures.ties import random_for, some_schedule
from certcheck.formats.document import runs_of
from certcheck.kernel.rules import violations
from certcheck.logic.checker import Theorem, assume
from certcheck.logic.reading import Reading, sentence
from certcheck.logic.rules import RULES, finish, i, length, train

EVERY_VALUE = 10**6


def conclusion(case: Case, rules: tuple[Theorem, ...] = RULES) -> Iterator[Fact]:
    """On a legal schedule, and with each train in turn moved anew, perhaps too far or short."""
    instance, random = case.instance, random_for(case.instance)
    legal = some_schedule(instance, random)
    last = max((runs[-1][1] for runs in legal), default=0)
    schedules = [legal]
    for k, moved in enumerate(instance.trains):
        moves = moved.length + random.choice((-1, 0, 0, 0, 0, 1))
        anew = runs_of(sorted(random.sample(range(1, last + 2), moves)))
        schedules.append((*legal[:k], anew, *legal[k + 1 :]))
    for schedule in schedules:
        read = Reading(instance, schedule)
        obeyed = all(read.exception(sentence(rule), EVERY_VALUE, random) is None for rule in rules)
        about = f"the rules are true of the runs {schedule} exactly if the kernel finds them legal"
        yield Fact(obeyed != bool(violations(instance, schedule)), about)


rules = Statement(
    "rules",
    conclusion,
    quick=[Cases.every(2), Cases.drawn(100, 5)],
    full=[Cases.every(4), Cases.drawn(200, 8)],
)
prompt = assume("no train takes thrice as long", [i], Implies(train(i), finish(i) < 3 * length(i)))
too_strong = replace(
    rules,
    name="rules-too-strong",
    conclusion=lambda case: conclusion(case, (*RULES, prompt)),
    expected="fails",
)
