"""The picture of a file's schedule or, if it has none, of its instance, whatever the model."""

from os.path import basename

from certcheck.formats.document import Document
from certcheck.formats.text import shorten
from certcheck.models.registry import model_of
from certcheck.outcomes import Problem
from certcheck.report.picture.page import Figure, page
from certcheck.report.picture.svg import svg_element
from certcheck.report.picture.view import View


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


def fault_svg(document: Document) -> str | None:
    """A close-up of the first broken rule, if there is one, as an element for an HTML page."""
    if document.certificate.schedule is None:
        return None
    figure, problems = figure_of(document, View(small=True))
    return svg_element(page(figure, title="")) if problems else None
