"""The picture of a file's schedule or, if it has none, of its instance, whatever the model."""

from collections.abc import Sequence
from os.path import basename

from certcheck.formats.document import Document
from certcheck.formats.pictures.page import Figure, page
from certcheck.formats.pictures.svg import svg_element, svg_file
from certcheck.formats.pictures.view import Extent, View
from certcheck.messages import shorten
from certcheck.models.load import Loadable, file_of, load
from certcheck.models.registry import model_of
from certcheck.outcomes import Problem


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


def figures_of(
    documents: Sequence[Document], view: View
) -> list[tuple[Figure, tuple[Problem, ...]]]:
    """The same for files that stand side by side, and so must show the same times."""
    drawn = [figure_of(document, view) for document in documents]
    shown = {figure.times for figure, _ in drawn if figure.times}
    if len(shown) <= 1:
        return drawn
    both = Extent(min(first for first, _ in shown), max(last for _, last in shown))
    return [figure_of(document, view._replace(times=both)) for document in documents]


def notebook_svg(source: Loadable) -> str:
    """The picture of a schedule or an instance that is a cell's result."""
    figure, _ = figure_of(load(file_of(source)._replace(name="")), View())
    return svg_file(page(figure))


def inline_svg(document: Document, view: View) -> str:
    """The picture without its title, as an element for an HTML page."""
    figure, _ = figure_of(document, view)
    return svg_element(page(figure, title=""))


def fault_svg(document: Document) -> str:
    """A close-up of the first broken rule, as an element for an HTML page."""
    return inline_svg(document, View(small=True))
