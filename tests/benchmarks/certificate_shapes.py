"""Certificates that grow in one way each: a size to a file's name, its bytes and its instance."""

from tests.support import BEST, LINE, cert


def whole(*parts, version=1):
    return "a.cert", cert(*parts).replace("1", str(version), 1).encode(), None


def lines(form, count, start=1):
    """`form` for each n, where m is n + 1."""
    return "".join(form.format(n=n, m=n + 1) + "\n" for n in range(start, start + count))


def many_trains(size):
    count = size // 40
    trains = lines("internal t{n} {n} -> {m}\nmove t{n} 1", count)
    return whole(f"stations 0..{count + 1}\n", trains)


def long_waits(size):
    """Each train waits past the runs of all the trains downstream of it."""
    count = size // 40
    trains = lines("internal t{n} {n} -> {m}", count)
    moves = "".join(f"move t{n} {3 * (count - n) + 1}\n" for n in range(1, count + 1))
    return whole(f"stations 0..{count + 1}\n", trains, moves)


def many_collisions(size):
    count = size // 40
    trains = lines(f"external t{{n}} {{n}} -> {count}\nmove t{{n}} {{n}}..{count}", count)
    return whole(f"stations 0..{count}\n", trains)


def many_runs(size):
    count = size // 8
    steps = ", ".join(map(str, range(1, 2 * count, 2)))
    return whole(f"stations 0..{count}\ninternal A 0 -> {count}\nmove A {steps}\n")


def runs_then_a_typo(size):
    name, data, _ = many_runs(size // 10)
    return name, data.replace(b"\nend", b"x\nend"), None


def trains_then_a_typo(size):
    name, data, _ = many_trains(size)
    return name, data.replace(b"\nend", b"\nmvoe A 1\nend"), None


def trains_then_an_unknown_name(size):
    name, data, _ = many_trains(size)
    return name, data.replace(b"\nend", b"\nmove t0x 1\nend"), None


def spaces_then_a_typo(size):
    return whole(LINE, "move A 2", " " * size, "x\n")


def comments_then_a_typo(size):
    return whole(LINE, " #\n" * (size // 3), "x\n")


def an_open_quote(size):
    return whole(LINE, 'move "', '\\"' * (size // 2), "\n")


def escaped_marks(size):
    return whole(LINE, 'move "a', "\\u0301\\u0316" * (size // 12), '" 1\n')


def eager_entries(size):
    """Each entry holds up one train."""
    count = size // 60
    trains = "".join(
        f"internal i{n} {3 * n} -> {3 * n + 1}\nexternal e{n} {3 * n + 1} -> {3 * n + 1}\n"
        for n in range(count)
    )
    return whole(
        f"stations 0..{3 * count}\nschedule eager\n", trains, lines("enter e{n} 1", count, 0)
    )


def idle_proofs(size):
    """Each proof cites one late clause of millions."""
    line = "stations 0..400\ninternal A 0 -> 400\nexternal B 1 -> 400\nclaim best makespan > 1\n"
    proof = "evidence {n} best makespan > 5000\nevidence {n} until 1200 trains A B\n"
    return whole(line, lines(proof + "evidence {n} step 1 from 2500000", min(100, size // 10_000)))


def a_long_proof(size):
    head = "claim best makespan > 1\nevidence 1 best makespan > 1\nevidence 1 until 1 trains A B\n"
    return whole(LINE, BEST, head, lines("evidence 1 step {n} 1 from 1", size // 32, 100))


def proof(*steps):
    line = "stations 0..1\ninternal A 0 -> 1\nexternal B 1 -> 1\nclaim best makespan > 1\n"
    head = "evidence 1 best makespan > 1\nevidence 1 until 1 trains A B\n"
    return whole(line, head, *steps)


def a_repeated_hint(size):
    """One step cites one wide clause again and again."""
    wide = " ".join(map(str, range(100, 100 + size // 30)))
    derived = f"evidence 1 step 7 3 {wide} from 1 3\n"
    return proof(derived, f"evidence 1 step 8 {wide} from", " 7" * (size // 4), "\n")


def a_repeated_literal(size):
    """Many steps cite a clause that is long, but has one literal."""
    citing = lines("evidence 1 step {n} 3 from 7", size // 64, 8)
    return proof("evidence 1 step 7", " 3" * (size // 4), " from 1 3\n", citing)


def full_line(count):
    trains = lines(f"internal i{{n}} {{n}} -> {count + 1}\nexternal e{{n}} {{n}} -> {{n}}", count)
    return f"stations 0..{count + 1}\n{trains}claim best makespan > 1\n"


def a_wide_count(size):
    count, bound = size // 60, "evidence 1 best makespan > 1000000000000\n"
    argument = f"stations 1..{count} need 1 entries of length >= 1 by time {10**12} but get 0 holes"
    return whole(full_line(count), bound, f"evidence 1 {argument}\n")


def many_arrivals(size):
    count, bound = size // 60, "evidence 1 best makespan > 1000000000000\n"
    argument = f"evidence 1 station {count} needs 1 arrivals in steps 1..{10**12}\n"
    return whole(full_line(count), bound, argument, version=2)


def many_weights(size):
    count = size // 100
    weights = lines("evidence 1 weight {n}" + "0" * 20 + " trains e{n}", count)
    return whole(full_line(count), "evidence 1 best makespan > 20\n", weights, version=2)


SHAPES = {
    shape.__name__.replace("_", " "): shape
    for shape in (
        many_trains,
        long_waits,
        many_collisions,
        many_runs,
        runs_then_a_typo,
        trains_then_a_typo,
        trains_then_an_unknown_name,
        spaces_then_a_typo,
        comments_then_a_typo,
        an_open_quote,
        escaped_marks,
        eager_entries,
        idle_proofs,
        a_long_proof,
        a_repeated_hint,
        a_repeated_literal,
        a_wide_count,
        many_arrivals,
        many_weights,
    )
}
