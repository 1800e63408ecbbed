"""What a lab command found, in the one form that becomes text, JSON and a report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Section(NamedTuple):
    heading: str
    table: Sequence[Sequence[str]] = ()  # its first row is the header
    sentences: Sequence[str] = ()


@dataclass
class Findings:
    title: str
    document: dict[str, Any] = field(default_factory=dict)
    sections: list[Section] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    plots: list[Callable[[Any], None]] = field(default_factory=list)  # each draws on one Axes

    def add(self, other: "Findings") -> None:
        self.document |= other.document
        self.sections += other.sections
        self.notes += other.notes
        self.plots += other.plots

    def figure(self) -> "Figure":
        from solard.lab.page import new_figure  # matplotlib is slow to load

        figure = new_figure(height=3.0 * len(self.plots))
        column = figure.subplots(len(self.plots), squeeze=False)[:, 0]
        for draw, axes in zip(self.plots, column, strict=True):
            draw(axes)
            axes.grid(alpha=0.25)
            axes.set_axisbelow(True)
            if axes.get_legend_handles_labels()[0]:
                axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, markerscale=2)
        return figure

    def write_report(self, path: Path) -> None:
        from solard.lab.page import Page

        page = Page(self.title)
        figure = self.figure()
        page.figure(figure, "; ".join(axes.get_title() for axes in figure.axes))
        for section in [*self.sections, *[Section("Notes", (), self.notes)] * bool(self.notes)]:
            page.heading(section.heading)
            if section.table:
                page.table(section.table[0], section.table[1:])
            for sentence in section.sentences:
                page.paragraph(sentence)
        page.write(path)
