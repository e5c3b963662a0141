"""Every number that steers the search, with its reason. None bears on whether a result is right.

Work is counted, never timed, so that a seed gives the same search whatever the load. The values
were tuned on the families of `generate`, with seeds below 100.
"""

from fractions import Fraction
from typing import NamedTuple

from certcheck.kernel.flow import MAX_SWEEPS

# The order of the work. A pass costs about the trains times the steps in which some may wait.
TOP_LEVEL = 12  # its conflicts would take days
QUICK_LEVEL = 1  # the top level of a quick search
LEAST_STEPS = 10  # what it costs to set a pass up
SMALL_PASS = 20_000  # up to here, plain Python and SAT are done before compiled code has loaded
PYTHON_PASS = 6_000_000  # up to here, a pass in plain Python takes under a second
NARROW_GAP = 1  # with half a gap of this size, going down step by step is as quick as halving
LEAP = Fraction(1, 5)  # of the gap: heuristics come close, so no attempt starts further down
DESCENT = (Fraction(0), Fraction(0), LEAP)  # shares of the gap, for attempts that take turns
FIRST_ATTEMPTS = 20  # on a small line; nearly all that they close, they close within these
QUICK_PLACES = 50_000  # of an encoding, about; beyond them an attempt takes up to a second
FIRST_ATTEMPT_WORK = 2_500_000  # with more, compiled code is the better bet
WIDE_GAP = Fraction(6, 5)  # a narrower gap is first tried just below its top
LEAST_GAIN = Fraction(1, 8)  # of the gap: a stage that can gain no more gives way to the next
LEAST_FLOW_GAIN = Fraction(1, 50)  # the same for the flow bound, whose tasks are short
TRIES = 3  # open values at one level of attempts, before the next level is tried
LOSSES = 3  # dead workers, before the search gives up
SURCHARGE = 0.3  # on a round from above, for each one in a row that has found nothing
REFUND = 0.5  # of a task's price if it moves a bound, so that side gets up to twice the time
QUICK_ROUNDS = 12  # of annealing or tuning in a quick search, at most
QUICK_PATIENCE = 2  # rounds without a better schedule, after which a quick search ends
PATIENCE = 12  # the same for any other, once nothing is left to try from below
TOP_WINDOWS = 9  # its conflicts take hours
BOLD_WINDOWS = 1  # up to this level a window is quick to give up on, so the top is tried first
WEIGHTS_LEVEL = 1  # at which Z3 looks for weights, on a regular line
SHAPE_LEVEL = 3  # at which one value on a regular line gets the exchanges between chains
WEIGHTS_PRICE = 2  # rounds: guesses are capped so that they take about this long
ATTEMPTS_LAG = 2  # levels: an attempt costs about what a window does this much higher
LAST_ATTEMPT_AFTER = 40  # rounds from below, about half a minute: until then budgets do better
TRAINS_PER_PART = 400  # at least, if workers are to share a line
SHORT_HORIZON = 100  # steps; with later entries a move of annealing costs nearly a whole pass


def price(level: int) -> float:
    """About the time of a task from below, in rounds of annealing."""
    return max(1.0, _window_conflicts(level) / _window_conflicts(1))


def _window_conflicts(level: int) -> int:
    """They double while horizons grow, and then quadruple: few levels fail."""
    return int(2_000 * 2.2 ** min(level, 4) * 4 ** max(0, level - 4))


class Prices(NamedTuple):
    """What each step of an attempt costs a `Budget`, in proportion to the time that it takes."""

    question: int = 3  # for each train, to set its deadline
    steps_in_unit: int = 4  # a pass costs each train a unit, and one more for this many steps
    chains: int = 15  # for each train
    likely_count: int = 6  # for each train
    visits_in_unit: int = 2  # to trains, in the search for a count
    sweep: int = 8  # for each train
    weights: int = 1_000_000
    expanding: int = 15  # for each train, to make a schedule and check it
    place: int = 8  # for each train, station and time that is encoded
    conflict: int = 72


PRICES = Prices()

# The kernel's check of the final schedule, which must fit into the timeout and into 2 GB.
SECONDS_PER_RUN = 1e-5  # to expand, check and write it, with room for a slower machine
CHECKING_PER_READING = 1.5  # the time that a schedule without stops takes, against its instance
MOST_STOPS = 1_500_000  # each takes about 700 bytes
CHECKING_SHARE = 0.4  # of the time that is left, at most

# Attempts: heuristics in plain Python, and SAT around the late trains.
GRACE = 2  # steps past its last, in which a train may still hold up others to enter
PASSING_FACTOR = 4  # internal trains this much longer than external ones call for chains
JAM_FACTOR = 2  # times the last step for entries, after which a pass lets the line clear
CHAIN_GUESSES = 20  # values, to find the least at which the holes have time for all trains
CHAIN_FACTORS = (Fraction(24, 25), Fraction(1), Fraction(21, 20))  # of that, to run the chains at
MOST_DEALT = 10_000  # trains; on a longer line, dealing round is slow and loses to filling
QUOTAS = 6  # deals in which the first hole takes 0, 1, … trains of a blocker
BLOCKER_END = 24  # trains of a blocker that may change chains, once all deals have failed
GUESSES = 5  # targets for each rule of the first schedule; each halves the range
GUESSING_WORK = 2_000_000  # for those of one rule: by then the compiled code has loaded
# CaDiCaL's phase "false" is "has moved", so it tries eager schedules first. It changes to its
# stable mode once, and stays in it: taking turns between its modes is slower on hard windows.
CADICAL_OPTIONS = {"phase": 0, "stabilizeint": 10_000, "stabilizefactor": 1_000_000}
CADICAL_FROM = 100_000  # conflicts from which `auto` takes it; Glucose is quicker on short runs
REPAIR_RADIUS = 8  # stations: a window of a few path lengths, which loads in milliseconds
FEW_TRAINS = 64  # up to here the whole line loads sooner than the windows that would lead to it
REPAIR_MARGIN = 2  # steps past the window's last stop; more are added only if that fails
WHOLE_PERCENT = 60  # a window with this share of the trains takes the rest too
SMALL_RADIUS, SMALL_HORIZON = 10, 12  # most optima of short trains are decided within these
FIRST_CONFLICTS = 1_500  # most questions need fewer, so counts and weights wait until these fail
ONE_REPAIR = 6_000  # conflicts; with no more, it does not pay to load the windows twice
VISITS_PER_CONFLICT = 8  # in an attempt's search for a count, which is a twentieth of its time
LIKELY_TIMES = 3  # the earliest deadlines for entries, at which a count is tried first


def conflicts(level: int) -> int:
    """Those of an attempt. Each level costs all before it."""
    return int(FIRST_CONFLICTS * 4**level)


def attempt_passes(conflicts: int, pass_work: int) -> int:
    """Few passes help after the first ten, and fewer on a few trains, where they soon repeat.

    Fewer are also made where each costs more.
    """
    if pass_work > SMALL_PASS:
        return max(1, min(60, conflicts * 1_000 // pass_work))
    return min(60, 4 + pass_work // 20, 4 + conflicts // max(300, pass_work // 6))


def exchanges(externals: int, level: int) -> int:
    """Those between chains that are tried after one deal. Few trains can swap in few ways."""
    return min(200_000 if level else 30_000, 50 * externals**2)


def small_windows(trains: int) -> int:
    """Those that one attempt tries to refute before it repairs any."""
    return min(60, 2 + trains // 400)


def engine(solver: str, conflicts: int) -> str:
    """The solver that answers a question with this budget."""
    if solver != "auto":
        return solver
    return "glucose" if conflicts < CADICAL_FROM else "cadical"


# Counts and weights.
STATION_WORK = 200_000  # trains listed over all stations tried: half a second
REGION_WORK = 3_000_000  # visits to trains in the search for one count: a second
UNUSUAL_SHARE = 50  # the shortest trains, one in so many, which the line's end may have cut short
SHORT_TRAIN = 100  # moves, on average; longer ones are slow to weigh, and flow shows more of them
WEIGHED_TIMES = 4  # by which the trains must enter that are weighed by their lengths
FEW_OUTERS = 24  # with so few external trains, every region is tried
REGULAR_SHARE = 8  # external trains to a length, and to a row, on a line that is regular
MOST_HINTS = 25_000_000  # about what fits in a file of the largest size that is read
SHRINKING_SECONDS = 2  # after which a proof is taken as it is
EVIDENCE_SHARE = 1 / 3  # of the time, kept for solving a refuted window again with a trace
FIRST_PROOF_SHARE = 2 / 3  # of that, for the bound itself: it mostly needs far less, or far more
LATER_PROOF_SHARE = 1 / 3  # of what is left, for each weaker bound that is tried


SWEEPS_PER_TIME = 3  # of the flow bound, on average, before one finds nothing new
FEW_SWEEPS = 6  # those of an attempt
THOROUGH_FLOW = 1  # the level at which it is tried again, with more times
COUNTING_PRICE = 0.3  # rounds: the counts are quick, and the rest of the search gains from them
COUNTED_IN_ROUND = 40_000  # trains; with more, a first window is quicker than a count
SWEPT_IN_ROUND = 300_000  # trains, in the time of a round of annealing


def sweeps(trains: int, level: int) -> int:
    """Those of one flow bound. The first level takes a tenth of a second, on all but long lines."""
    return min(MAX_SWEEPS, max(5, 30_000 // trains) * 9**level)


REGULAR_GUESSES = 200  # of weights: on a line such as the paper's each is cheap, and these suffice


def weight_guesses(level: int) -> int:
    """Level 0 has one question to answer, and the others are steps of a bisection."""
    return REGULAR_GUESSES if level else 3 * REGULAR_GUESSES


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

# Windows: annealing finds one, and a solver refutes it.
WINDOW_VALUES = 12  # from the top of the gap down, until annealing fails: success is cheap
SURVEYS = 2  # failures on the whole line; the lower values keep the hard trains of the last
HARD_TRAINS = 3  # those most to blame, around which a window is sought
FIRST_RADIUS = 4  # stations; it grows by half until annealing fails
WIDEST_RADIUS = 2  # in horizons: trains further apart hardly meet
TRIMS = (3, 5, 8)  # a third is cut off each end if the rest still fails, then a fifth, and so on
LEAST_WIDEST_RADIUS = 32  # stations: a queue can be longer than a short horizon
FALSE_ALARMS = 4  # windows that the solver puts on time, before a task gives up
WINDOW_WORK_SHARE = 8  # a window gets at most this fraction of the work on the whole line


def window_work(cells: int) -> int:
    """Annealing rarely succeeds in a window after this much."""
    return 300_000 + 6 * cells**2


class WindowEffort(NamedTuple):
    """The effort on windows at one level."""

    horizon: int
    conflicts: int
    work: int


def window_effort(level: int, trains: int) -> WindowEffort:
    """Horizons grow by half, up to what can be encoded."""
    horizon = min(int(8 * 1.5**level), 60)
    work = min(ROUND_WORK * min(1 + level, 3) // 2, trains * horizon * 3_000 * (1 + level))
    return WindowEffort(horizon, _window_conflicts(level), work)
