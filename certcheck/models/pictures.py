"""The picture of a file's schedule or, if it has none, of its instance, whatever the model."""

from os.path import basename

from certcheck.formats.document import Document
from certcheck.messages import shorten
from certcheck.models.registry import model_of
from certcheck.outcomes import Problem
from certcheck.pictures.page import Figure, page
from certcheck.pictures.svg import svg_element
from certcheck.pictures.view import View


def figure_of(document: Document, view: View) -> tuple[Figure, tuple[Problem, ...]]:
    """The figure, titled with the file's name and its value or first fault, and all its faults."""
    instance, schedule, *_ = document.certificate
    model = model_of(instance)
    violations = [] if schedule is None else model.violations(instance, schedule)
    problems = model.explain(document, violations) if violations else ()
    figure = model.draw(document, violations, view)
    headline = f"{problems[0].rule}: {problems[0].message}" if problems else figure.title
    file = shorten(basename(document.text.name))
    return figure._replace(title=f"{file}: {headline}" if file else headline), problems


def inline_svg(document: Document, view: View) -> str:
    """The picture without its title, as an element for an HTML page."""
    figure, _ = figure_of(document, view)
    return svg_element(page(figure, title=""))


def fault_svg(document: Document) -> str:
    """A close-up of the first broken rule, as an element for an HTML page."""
    return inline_svg(document, View(small=True))
