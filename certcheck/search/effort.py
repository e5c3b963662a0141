"""Every number that steers the search, with its reason. None bears on whether a result is right.

Work is counted, never timed, so that a seed gives the same search whatever the load. The values
were tuned on the families of `generate`, with seeds below 100.
"""

from fractions import Fraction
from typing import NamedTuple

# The order of the work. A line's bulk is its trains times the steps in which some may wait.
TOP_LEVEL = 12  # its conflicts would take days
QUICK_LEVEL = 1  # the top level of `--method fast`
LEAST_STEPS = 10  # what it costs to set a pass up
LIGHT_BULK = 20_000  # up to here, plain Python and SAT are done before compiled code has loaded
PYTHON_BULK = 6_000_000  # up to here, a pass in plain Python takes under a second
QUICK_PLACES = 50_000  # of an encoding, about; beyond them a quick attempt takes seconds
OPENING_ATTEMPTS = 20  # on a light line; nearly all that they close, they close within these
WIDE_GAP = Fraction(6, 5)  # a narrower gap is first tried just below its top
LEAST_GAIN = Fraction(1, 8)  # of the gap: a rung that can gain no more gives way to the next
LEAP = Fraction(1, 5)  # of the gap: how far below the top a second quick attempt tries
TRIES = 3  # open values at one level of attempts, before the next level is tried
LOSSES = 3  # dead workers, before the search gives up
SURCHARGE = 0.3  # on a round from above, for each one in a row that has found nothing
REFUND = 0.5  # of a task's price if it moves a bound, so that side gets up to twice the time
QUICK_ROUNDS = 12  # of annealing or tuning for `--method fast`, at most
QUICK_PATIENCE = 2  # rounds without a better schedule, after which `--method fast` ends
PATIENCE = 12  # the same for the exact method, once nothing is left to try from below
TOP_SCOUTING = 9  # its conflicts take hours
BOLD_SCOUTING = 1  # up to this level a window is quick to give up on, so the top is tried first
REGULAR_WEIGHTS, OTHER_WEIGHTS = 1, 4  # their levels: on other lines windows mostly do better
WEIGHTS_PRICE = 2  # rounds: guesses are capped so that they take about this long
ATTEMPTS_LAG = 2  # levels: an attempt costs about what scouting does this much higher
SIEGE_AFTER = 40  # rounds from below, about half a minute: until then budgets are the better bet
SIEGE_CONFLICTS = 2**31 - 1  # all that a solver can count
TRAINS_PER_PART = 400  # at least, if workers are to share a line
SHORT_HORIZON = 100  # steps; with later entries a move of annealing costs nearly a whole pass


def price(level: int) -> float:
    """About the time of a task from below, in rounds of annealing."""
    return max(1.0, _conflicts(level) / _conflicts(1))


def _conflicts(level: int) -> int:
    """Those of scouting. They double while horizons grow, and then quadruple: few levels fail."""
    return int(2_000 * 2.2 ** min(level, 4) * 4 ** max(0, level - 4))


# The kernel's check of the final schedule, which must fit into the timeout and into 2 GB.
SECONDS_PER_RUN = 1e-5  # to expand, check and write it, with room for a slower machine
CHECKING_PER_READING = 1.5  # the time that a schedule without stops takes, against its instance
MOST_STOPS = 1_500_000  # each takes about 700 bytes
CHECKING_SHARE = 0.4  # of the time that is left, at most

# Attempts: heuristics in plain Python, and SAT around the late trains.
GRACE = 2  # steps past its last, in which a train may still hold up others to enter
CHAIN_GUESSES = 12  # targets for a plan by chains, which meets any that is loose enough
CHAIN_BULK = 60_000_000  # up to here such a plan takes a second or so
RIVAL_GAP = 2  # a narrower gap leaves little hope for a method that is only within a factor
GUESSES = 5  # targets for the first schedule; each halves the range
CADICAL_FROM = 100_000  # conflicts from which `auto` takes it; Glucose is quicker on short runs
REPAIR_RADIUS = 8  # stations: a window of a few path lengths, which loads in milliseconds
FEW_TRAINS = 64  # up to here the whole line loads sooner than the windows that would lead to it
REPAIR_MARGIN = 2  # steps past the window's last stop; more are added only if that fails
WHOLE_PERCENT = 60  # a window with this share of the trains takes the rest too
SMALL_RADIUS, SMALL_HORIZON = 10, 12  # most optima of short trains are decided within these
SMALL_WINDOWS = 2  # that one attempt tries, and one more for every TRAINS_PER_WINDOW trains
TRAINS_PER_WINDOW, MOST_SMALL_WINDOWS = 400, 60
RELAXATION_LEVEL = 2  # from which an attempt asks Z3 for the conservation relaxation
RELAXATION_RUNS = (2, 4)  # the longest full stretches that it cuts at; the paper's line has two


def attempt_conflicts(level: int) -> int:
    """Level 0 takes about as long as loading a small window. Each level costs all before it."""
    return int(1_500 * 4**level)


def attempt_passes(level: int, trains: int, steps: int) -> int:
    """Few passes help after the first six, and fewer are made where each costs more."""
    work = trains * max(1, steps // 40)
    return int(max(2, min(6, 3_000 // work) * 3**level))


def attempt_counting(level: int) -> int:
    """The work on counts: at level 1 no more than a window takes, and at level 2 all of it."""
    return {1: 30_000, 2: REGION_WORK}.get(level, 0)


def relaxation_characters(level: int) -> int:
    """The longest query. Trains of many lengths make one on which Z3 spends gigabytes."""
    return int(150_000 * 2**level)


def relaxation_time(level: int, characters: int) -> int:
    """Z3's milliseconds grow like the conflicts, and with the text that it must read."""
    return int(1_000 * 4**level + characters // 10)


def engine(solver: str, conflicts: int) -> str:
    """The solver that answers a question with this budget."""
    if solver != "auto":
        return solver
    return "glucose" if conflicts < CADICAL_FROM else "cadical"


# Counts and weights.
STATION_WORK = 200_000  # trains listed over all stations tried: half a second
BISECTIONS = 12  # of a count's target, which brings it within a thousandth
ROUND_DENOMINATOR = 16  # of a value that a count is tried just below: short trains set those
REGION_WORK = 3_000_000  # visits to trains in the search for one count: a second
UNUSUAL_SHARE = 50  # the shortest trains, one in so many, which the line's end may have cut short
FEW_OUTERS = 24  # with so few external trains, every region is tried
REGULAR_SHARE = 8  # external trains to a length, and to a row, on a line that is regular
MOST_HINTS = 25_000_000  # about what fits in a file of the largest size that is read
SHRINKING_SECONDS = 2  # after which a proof is taken as it is
EVIDENCE_SHARE = 1 / 3  # of the time, kept for solving a refuted window again with a trace
FIRST_PROOF_SHARE = 2 / 3  # of that, for the bound itself: it mostly needs far less, or far more
LATER_PROOF_SHARE = 1 / 3  # of what is left, for each weaker bound that is tried


def weight_rounds(trains: int, regular: bool) -> int:
    """Guesses of weights. On a regular line, such as the paper's, each is cheap and 200 suffice."""
    return 200 if regular else min(30, 30_000 // trains)


def climbing_work(trains: int) -> int:
    """The work for one count of a bisection. Those that succeed nearly always do so early."""
    return min(max(60_000, 400 * trains), 300_000)


# Compiled rounds. Their work is in cells of the line visited, about a hundred million a second.
ROUND_WORK = 60_000_000  # long enough to dwarf the messages, short enough to lose to a timeout
PASS_WORK = 10_000  # the Python around one compiled call
RULE_STEPS_PER_TRAIN = 4  # the rule's horizon; from half of it, one train a step always enters
RULE_STATIONS, RULE_STATIONS_PER_TRAIN = 1_000_000, 50  # beyond these the horizon is shortened
FIRST_TURNS, MOST_FIRST_TURNS = 2, 4  # of each first rule; more while none has given a schedule
LOOSENING = Fraction(3, 2)  # of the goal, until one has: a loose goal needs fewer stops
# How far into the gap a round's goal lies. One goal alone would leave the fit stuck after a round.
AMBITIONS = (Fraction(1, 10), Fraction(1, 5), Fraction(1, 3))
OVERRUN_POWER = 2  # a rule is judged by all its late trains, and most by the latest
STOPS_POWER = 4  # a rule with too many stops is bad, however few trains are late
WEIGHTS_CHANGED = 3  # at most, at a time
SMALLEST_CHANGE = 0.03  # of a weight; sizes are spread evenly in scale from here to the whole
WEIGHT_UNIT = 0.5  # lets a weight of 0 change
BONUS_SHARE = 0.25  # of a round of tuning; bonuses gain a few percent, and soon
BONUS_RATE, BONUS_KEPT = 0.3, 0.99  # of a train's lateness, and of its bonus, in each pass
HORIZON_GROWTH, HORIZON_MARGIN = 1.3, 3  # annealing may put entries this far past the last
STRAGGLER_SHARE = 20  # one train in so many may enter much later than the rest
HURRIED_SHARE, HURRIED_HORIZON = 0.5, 2  # of the rounds give those at most twice the others' time
MOST_CELLS = 20_000_000  # of annealing's table, at up to 16 bytes each


class Cooling(NamedTuple):
    """The settings of annealing. A step of lateness costs the train's blame, which starts at 1."""

    temperature: float = 0.2  # one more late step is taken once in 150 tries
    delay_price: float = 0.03  # of any step of delay, which clears room where none is late yet
    blame_step: float = 0.01  # for each move near a late train, so that none stays late for ever
    reach: float = 2.0  # in horizons; distances from the late train are spread evenly in scale
    culprit_share: float = 0.5  # of the moves are near a train that held the late one up instead
    far_share: float = 0.5  # of the moves take any step, and the rest one near the present one
    near_steps: int = 2  # at most this far from it
    polite_share: float = 0.8  # of the moves let the train wait for a hole that holds up nobody
    draws: int = 4  # of a late train, to find one in this worker's part of the line
    move_work: int = 20  # the cost of a move besides its cells


COOLING = Cooling()

# Scouting: annealing finds a window, and a solver refutes it.
SCOUTED_VALUES = 12  # from the top of the gap down, until annealing fails: success is cheap
SURVEYS = 2  # failures on the whole line; the lower values keep the spots of the last
SPOTS = 3  # the trains most to blame, around which a window is sought
FIRST_RADIUS = 4  # stations; it grows by half until annealing fails
WIDEST_RADIUS = 2  # in horizons: trains further apart hardly meet
TRIMS = (3, 5, 8)  # a third is cut off each end if the rest still fails, then a fifth, and so on
LEAST_WIDEST_RADIUS = 32  # stations: a queue can be longer than a short horizon
FALSE_ALARMS = 4  # windows that the solver puts on time, before a task gives up
WINDOW_WORK_SHARE = 8  # a window gets at most this fraction of the work on the whole line


def window_work(cells: int) -> int:
    """Annealing rarely succeeds in a window after this much."""
    return 300_000 + 6 * cells**2


class Scouting(NamedTuple):
    """The effort of scouting at one level."""

    horizon: int
    conflicts: int
    work: int


def scouting(level: int, trains: int) -> Scouting:
    """Horizons grow by half, up to what can be encoded."""
    horizon = min(int(8 * 1.5**level), 60)
    work = min(ROUND_WORK * min(1 + level, 3) // 2, trains * horizon * 3_000 * (1 + level))
    return Scouting(horizon, _conflicts(level), work)
