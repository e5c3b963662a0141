"""Files that could be slow to decode, or to read as timetables, workbooks or DISPLIB.

Each function takes a size, about the length of the text, and returns a file's name, its bytes,
and the text of its instance if it needs one.
"""

import json
from itertools import islice, permutations
from random import Random

from certcheck.formats.displib.incomb_export import write_problem, write_solution
from certcheck.formats.timetable.writer import write_timetable
from certcheck.formats.writer import write_certificate
from certcheck.kernel.model import Instance, Train
from certcheck.kernel.verdict import Certificate
from tests.support import BEST, LINE, cert
from tests.workbooks import ROWS, ods, xlsx

TASK = cert(LINE)
HEADER = "train,station,time\n"


def _task(instance):
    return write_certificate(Certificate(instance))


def _table(text, task=TASK):
    return "a.csv", text.encode(), task


def _one_train(moves):
    return Instance(moves, (Train("A", 0, moves),)), (((1, moves),),)


def _crowd(names):
    """Each train runs into the next, which is still waiting."""
    trains = [Train(name, i, i + 1) for i, name in enumerate(names)]
    return Instance(len(trains), trains), tuple(((i + 1, i + 1),) for i in range(len(trains)))


def spaces_in_a_code_page(size):
    text = cert(f"# café{' ' * size}x\n", BEST)
    return "a.cert", text.encode("cp1252"), TASK.replace("B", "é")


def words_in_a_code_page(size):
    text = cert(*(f"# é{number}\n" for number in range(size // 8)), BEST)
    return "a.cert", text.encode("cp1252"), TASK.replace("B", "é")


def marks(size):
    return "a.cert", cert("# a", "\u0301\u0316" * (size // 4), "\n", BEST).encode(), TASK


def letters_that_fall_into_marks(size):
    return "a.cert", cert("# ", "\u0f73" * (size // 3), "\n", BEST).encode(), TASK


def marks_in_cells(size):
    cell = "a" + "\uff9e\u0301" * 450
    return _table("time" + f",{cell}" * (size // 2250) + "\n")


def comments_and_no_header(size):
    return "a.txt", b" # x\n \n" * (size // 7), TASK


def wide_header(size):
    return _table("time," + ",".join(f"c{n}" for n in range(size // 7)) + "\n1\n")


def open_quotes_above_the_header(size):
    return _table('","\n' * 19 + '"' + ",a" * (size // 2) + "\n" + HEADER)


def spaces_between_cells(size):
    return _table(f"train{' ' * (size // 2)}station time\nA{' ' * (size // 2)}2 2\n")


def short_rows_under_a_wide_header(size):
    return _table("train," + ",".join(map(str, range(size // 12))) + "\nA" * (size // 4))


def waits(size):
    return _table(HEADER + "".join(f"A,1,{time}\n" for time in range(size // 10)))


def departures(size):
    instance, _ = _one_train(size // 20)
    rows = (f"A,{n},{n},{n}\n" for n in range(1, size // 20 + 1))
    return _table("train,station,arrival,departure\n" + "".join(rows), _task(instance))


def names_nearly_alike(size):
    names = ["ab" * 12 + "".join(end) for end in islice(permutations("abcdefghi"), size // 60)]
    instance, _ = _crowd(names)
    return _table(HEADER + "ba" * 12 + "ihgfedcba,1,1\n", _task(instance))


def names_without_their_zeros(size):
    instance, schedule = _crowd([f"0{n}" for n in range(1, size // 20)])
    return _table(write_timetable(instance, schedule).replace("\n0", "\n"), _task(instance))


def collisions_in_json(size):
    instance, schedule = _crowd([f"T{n}" for n in range(size // 140)])
    return "a.json", write_solution(instance, schedule).encode(), _task(instance)


def long_number_in_json(size):
    event = '{"train": 0, "operation": 0, "time": 1.' + "0" * size + "}"
    return "a.json", f'{{"events": [{event}]}}'.encode(), TASK


def braces_in_json(size):
    return "a.json", json.dumps({"events": ["{" * size]}).encode(), TASK


def problem_with_other_names(size):
    instance, _ = _one_train(size // 90)
    return "a.json", write_problem(instance).replace("station", "block").encode(), None


def _long_rows(size):
    return [ROWS[0], *(("A", 1, time) for time in Random(1).sample(range(10**6), size // 150))]


def excel_rows(size):
    return "a.xlsx", xlsx(Plan=_long_rows(size)), TASK


def opendocument_rows(size):
    return "a.ods", ods(rows=_long_rows(size)), TASK


def excel_far_cells(size):
    return "a.xlsx", xlsx({f"XFD{row}": 1 for row in range(1, size // 200)}), TASK


SHAPES = {
    shape.__name__.replace("_", " "): shape
    for shape in (
        spaces_in_a_code_page,
        words_in_a_code_page,
        marks,
        letters_that_fall_into_marks,
        marks_in_cells,
        comments_and_no_header,
        wide_header,
        open_quotes_above_the_header,
        spaces_between_cells,
        short_rows_under_a_wide_header,
        waits,
        departures,
        names_nearly_alike,
        names_without_their_zeros,
        collisions_in_json,
        long_number_in_json,
        braces_in_json,
        problem_with_other_names,
        excel_rows,
        opendocument_rows,
        excel_far_cells,
    )
}
