"""That each train enters by its release step.

One way to show it is by approaches. A train's token is at the station `base` at the time `since`,
and gains a station in each step from then on. If no jump crosses an approach, no entry is late.
"""

from collections.abc import Callable

from z3 import And, If, Implies, Or

from certcheck.logic.checker import Induction, Theorem, prove
from certcheck.logic.notation import each
from certcheck.logic.rules import destination, external, i, j, origin, paths, t, train
from certcheck.logic.terms import Term, substitute

from .arithmetic import larger
from .searches import exception
from .tokens import (
    ahead_of,
    entered,
    hole,
    later,
    onward,
    overtaker,
    overtakes,
    position,
    release,
    released,
    serves,
    token,
    waits_or_moves,
)

OfTrain = Callable[[Term], Term]
Goal = tuple[str, list[Term], Term]


class Punctuality:
    """That the external trains which are `chosen` enter by their release steps.

    `so_far`, for (i, t, later), draws this from `punctual(later)` for train i and up to time t.
    """

    def __init__(self, chosen: OfTrain) -> None:
        self._chosen = chosen
        self._latecomer, found = exception("latecomer", self._on_time(i, t), t)
        self.so_far = prove(
            "if no train is late by some time, none was before",
            [i, t, later],
            Implies(
                And(self.punctual(later), t <= later), And(self._on_time(i, t), self.punctual(t))
            ),
            by=each(found, [i, self._latecomer], [later]),
        )

    def timed(self, i: Term) -> Term:
        """Whether i is one of these trains."""
        return And(train(i), external(i), self._chosen(i))

    def _on_time(self, i: Term, t: Term) -> Term:
        return Implies(And(self.timed(i), release(i) <= t), entered(i, release(i)))

    def punctual(self, time: Term) -> Term:
        """Whether each train that is released by this time has entered by its release."""
        return substitute(self._on_time(self._latecomer, t), [t], [time])

    def next_entry(self) -> Goal:
        """The step of the induction."""
        due = And(self.timed(i), t == release(i), self.punctual(t - 1))
        formula = Implies(due, entered(i, t))
        return "while no train is late, the next to be released enters", [i, t], formula

    def by_induction(self, next_entry: Theorem, positive: Theorem) -> tuple[Theorem, Theorem]:
        """For t, that all is punctual; and for i, that the train has entered by its release.
        `positive`, for i, shows that no release comes before step 1."""
        late = self._latecomer
        always = prove(
            "so no train is ever late",
            [t],
            self.punctual(t),
            by=[positive(late), next_entry(late, t), self.so_far(late, t - 1, t - 1)],
            induction=Induction(t, [(t - 1,)]),
        )
        return always, prove(
            "each train has entered by its release",
            [i],
            Implies(self.timed(i), And(release(i) >= 1, entered(i, release(i)))),
            by=[positive, always(release(i)), self.so_far(i, release(i), release(i))],
        )


class Approaches(Punctuality):
    """The approaches of the chosen trains. Four methods give the conditions, as arguments for
    `prove`, and `kept` draws the conclusion from their proofs."""

    def __init__(self, chosen: OfTrain, since: OfTrain, base: OfTrain) -> None:
        super().__init__(chosen)
        self._since, self._base = since, base

    def _mark(self, i: Term, t: Term) -> Term:
        return self._base(i) + t - self._since(i)

    def ready(self) -> Goal:
        """Each approach begins as it should, if all has gone well until then."""
        since = self._since(i)
        begins = Implies(self.punctual(since), position(hole(i), since) >= self._base(i))
        formula = And(since >= 0, since < release(i), self._base(i) >= -1, begins)
        return "each token begins its approach in time", [i], Implies(self.timed(i), formula)

    def free(self) -> Goal:
        """At the end of the approach, the token has no earlier train left."""
        then = release(i) - 1
        earlier = And(train(j), token(j) == hole(i), released(j, release(i)), origin(j) < origin(i))
        done = destination(j) <= larger(self._mark(i, then), position(hole(i), then))
        formula = Implies(And(self.timed(i), earlier, self.punctual(then)), done)
        return "each token is a hole when it is to jump", [i, j], formula

    def clear(self) -> Goal:
        """A jump in the course of another chain's approach ends behind it or begins ahead of it."""
        then = release(j) - 1
        meanwhile = And(hole(i) != hole(j), self._since(i) < release(j), release(j) <= release(i))
        front = If(release(j) < release(i), self._mark(i, then), origin(i) - 1)
        apart = Or(origin(j) <= self._mark(i, then), self._mark(j, then) >= front)
        formula = Implies(And(self.timed(i), self.timed(j), meanwhile), apart)
        return "no jump crosses another chain's approach", [i, j], formula

    def alone(self) -> Goal:
        """No other train gets in the way."""
        formula = Implies(And(self.timed(i), t >= 1, overtakes(j, hole(i), t)), self.timed(j))
        return "no other train holds up these tokens", [i, j, t], formula

    def kept(self, ready: Theorem, free: Theorem, clear: Theorem, alone: Theorem) -> Theorem:
        """For i: the train has entered by its release."""
        rival = overtaker(hole(i), t)
        about_the_rival = [
            *each(ready, [i, rival]),
            alone(i, rival, t),
            clear(i, rival),
            self.so_far(rival, t - 1, t - 1),
            onward(hole(rival), release(rival), t - 1),
        ]
        approaching = And(self.timed(i), self._since(i) <= t, t < release(i), self.punctual(t))
        approach = prove(
            "while no train is late, each token keeps to its approach",
            [i, t],
            Implies(approaching, position(hole(i), t) >= self._mark(i, t)),
            by=[*about_the_rival, self.so_far(i, t - 1, t), waits_or_moves(hole(i), t)],
            induction=Induction(t, [(i, t - 1), (rival, t - 1)]),
        )
        enters = prove(
            *self.next_entry(),
            by=[
                *about_the_rival,
                *each(approach, [i, rival], [t - 1]),
                paths,
                serves,
                free(i, ahead_of(i, t)),
                onward(hole(i), t - 1, t),
            ],
        )
        _, in_time = self.by_induction(enters, ready)
        return in_time
