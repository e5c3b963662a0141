"""Featured chains as rows of bars, one for each train, so that a partition can be read off."""

from matplotlib.axes import Axes

from certcheck.report.picture import fonts
from certcheck.report.picture.labels import SIZE
from certcheck.report.picture.lines import TEXT_SIZE, number_axis
from certcheck.report.picture.styles import Styles
from certcheck.report.scene import Scene, Track
from certcheck.report.window import Span

ROW_HEIGHT = 17  # points
_BAR = 0.84  # of a row
_MOST_BARS = 400  # in a row; with more, their edges would hide them


def paint_chains(axes: Axes, scene: Scene, styles: Styles) -> None:
    """A bar runs from the start of a train's entry to its arrival, and gives its path length."""
    chains = scene.featured
    first = min(tracks[0].points[0].time for tracks in chains.values()) - 1
    times = Span(first, max(tracks[-1].points[-1].time for tracks in chains.values()))
    step_width = axes.bbox.width / (times.size - 1)
    for row, (number, tracks) in enumerate(chains.items()):
        bars = []
        for track in tracks:
            start = track.points[0].time - 1
            steps = track.points[-1].time - start
            bars.append((start - first, steps))
            if text := _caption(track, steps * step_width):
                middle = start - first + steps / 2
                axes.text(middle, row, text, color="white", size=SIZE, ha="center", va="center")
        edges = "white" if len(bars) <= _MOST_BARS else "none"
        colour = styles.of_chain(number).colour
        axes.broken_barh(bars, (row - _BAR / 2, _BAR), facecolors=colour, edgecolors=edges)
    axes.set(xlim=(0, times.size - 1), ylim=(len(chains) - 0.5, -0.5))
    axes.set_yticks(range(len(chains)), [str(row + 1) for row in range(len(chains))])
    number_axis(axes.xaxis, times, 2 * fonts.width(str(times.last), TEXT_SIZE) / step_width)
    axes.set(xlabel="time; each bar is a train, with its path length", ylabel="chain")
    axes.spines[["top", "right"]].set_visible(False)


def _caption(track: Track, room: float) -> str | None:
    for text in (f"{track.name} ({track.length})", str(track.length)):
        if fonts.width(text, SIZE) < room - 2:
            return text
    return None
