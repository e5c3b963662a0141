"""A DISPLIB solution's file to its events, and back."""

from certcheck.formats.displib.records import SolutionFile, decode, located
from certcheck.formats.displib.syntax import parse
from certcheck.formats.document import Document
from certcheck.formats.text import Text
from certcheck.kernel.displib import DisplibProblem, StructureError, validate_references
from certcheck.kernel.verdict import Certificate
from certcheck.messages import shorten
from certcheck.outcomes import MalformedError, Rule

_KEYS_IN_AN_EVENT = 3


def read_solution(text: Text, problem: DisplibProblem) -> Document:
    """Read a solution, whose events stay in the order of the file."""
    try:
        solution = decode(text, SolutionFile)
    except MalformedError:
        if '"trains"' in text.text and "trains" in parse(text):
            why = 'found a DISPLIB problem, expected a solution with a list of "events"'
            raise text.error(Rule.DISPLIB, why) from None
        raise
    stated = bytes(solution.objective_value).decode()
    if text.text.count(":") != _KEYS_IN_AN_EVENT * len(solution.events) + 1 + bool(stated):
        parse(text)  # which refuses a key that is given twice
    try:
        validate_references(problem, solution.events, "events")
    except StructureError as error:
        raise located(text, error) from None
    certificate = Certificate(problem, solution.events)
    return Document(text, certificate, stated_cost=shorten(stated) or None)
