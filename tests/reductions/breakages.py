"""Small changes to the paper's construction. Some break it, and some leave it right."""

import inspect
from fractions import Fraction
from functools import partial

from certcheck import Instance, paper_reduction
from certcheck.reductions import three_partition


def parts(numbers, instance):
    """A train of each part of the construction, by a name for its place."""
    k = three_partition.constants(numbers)
    length, tau = three_partition.blocker_parameters(k)
    q, r = divmod(tau, length)
    end = instance.last_station - k.stations
    return {
        "first train of F_0": f"P0_{tau}",
        "last train of F_(q-1)": f"P{q - 1}_1",
        "middle train of F_1": f"P1_{(tau - length) // 2}",
        "first train of F_q": f"P{q}_{r}",
        "last train of F_q": f"P{q}_1",
        "first Q": "Q1",
        "last Q": f"Q{len(numbers)}",
        "first R": "R1",
        "last R": f"R{k.B}",
        "first internal train of the blocker": "I1",
        "an internal train of E": f"I{end - r - length // 2}",
        "last internal train of the blocker": f"I{end}",
        "first internal train of the solver": f"I{end + k.B + 1}",
        "last internal train of the solver": f"I{instance.last_station - k.L}",
    }


def moved(train, by):
    end = train.destination + by if train.external else train.destination
    return [train._replace(origin=train.origin + by, destination=end)]


EDITS = {
    "removed": lambda train: [],
    "shortened": lambda train: [train._replace(destination=train.destination - 1)],
    "lengthened": lambda train: [train._replace(destination=train.destination + 1)],
    "moved up": partial(moved, by=-1),
    "moved down": partial(moved, by=1),
}

FORMULAS = {
    "α": "alpha = 4 * b",
    "L": "length = alpha * c // 4",
    "T": "time = alpha * (c + 1) - 3",
    "N_U": "stations = 2 * b + alpha * b * c + length",
    "ℓ": "return 2 * k.L",
    "τ": "2 * k.T + 1",
}


def edited(place, edit, numbers):
    instance, target = paper_reduction(numbers)
    name = parts(numbers, instance)[place]
    trains = [new for t in instance.trains for new in (EDITS[edit](t) if t.name == name else [t])]
    return Instance(instance.last_station, trains), target


def miscounted(constant, by, numbers):
    """The template with one formula changed, so that what depends on it follows."""
    text, formula = inspect.getsource(three_partition), FORMULAS[constant]
    assert text.count(formula) == 1
    names = {}
    exec(text.replace(formula, f"{formula} + {by}"), names)
    return names["construct"](numbers)


def retargeted(per_length, by, numbers):
    instance, target = paper_reduction(numbers)
    return instance, target + Fraction(by, per_length * three_partition.constants(numbers).L)


def candidates():
    for place in parts((3, 3, 4), paper_reduction((3, 3, 4))[0]):
        for edit in EDITS:
            yield f"{place} {edit}", partial(edited, place, edit)
    for by in (-1, 1):
        for constant in FORMULAS:
            yield f"{constant} {by:+}", partial(miscounted, constant, by)
        yield f"target {by:+}/L", partial(retargeted, 1, by)
        yield f"target {by:+}/ℓ", partial(retargeted, 2, by)


def breakages(sources):
    """Every change that gives a valid instance for each source: two trains cannot share a place."""
    valid = {}
    for name, construction in candidates():
        try:
            for numbers in sources:
                construction(numbers)
        except ValueError:
            continue
        valid[name] = construction
    return valid
