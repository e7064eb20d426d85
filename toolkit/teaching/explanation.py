"""The result of `explain`: a page, a text for the terminal, and figures."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path

from hardcover.problems import InputError
from hardcover.teaching.drawing.canvas import Figure, write
from hardcover.teaching.lessons.lesson import Lesson
from hardcover.teaching.terminal import to_text

ENDINGS = (".html", ".htm", ".svg", ".png")


@dataclass(frozen=True, repr=False)
class Explanation:
    """Lessons on one instance. `str` gives the compact version, and Jupyter shows the page."""

    title: str
    subtitle: str
    lessons: Sequence[Lesson]

    @property
    def figures(self) -> dict[str, Figure]:
        """The figures in order, each named after its slide."""
        named: dict[str, Figure] = {}
        for lesson in self.lessons:
            for slide in lesson.slides:
                stem = re.sub(r"[^a-z0-9]+", "-", slide.name.lower()).strip("-")[:60] or "step"
                for figure in slide.figures:
                    name, copies = stem, 1
                    while name in named:
                        name = f"{stem}-{(copies := copies + 1)}"
                    named[name] = figure
        return named

    def html(self) -> str:
        """Return the page. It needs no other file and no network."""
        from hardcover.teaching.page.rendering import to_html

        return to_html(self.title, self.subtitle, self.lessons)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page as .html, or the first figure, the overview, as .svg or .png."""
        if check_ending(path).startswith(".htm"):
            write(path, self.html().encode(errors="backslashreplace"))
        else:
            next(iter(self._drawn().values())).save(path)

    def save_figures(self, folder: str | os.PathLike[str], format: str = "svg") -> list[Path]:
        """Write every figure into a folder, as "svg" or "png". Return the paths."""
        if format not in ("svg", "png"):
            raise InputError(f"unknown picture format '{format}'; choose from svg, png")
        figures = self._drawn()
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"{folder}: cannot be made ({error.strerror}); check the path"
            ) from None
        paths = [Path(folder, f"{i:02}-{name}.{format}") for i, name in enumerate(figures, 1)]
        for path, figure in zip(paths, figures.values(), strict=True):
            figure.save(path)
        return paths

    def _drawn(self) -> dict[str, Figure]:
        first = self.lessons[0]
        if not any(slide.figures for slide in first.slides):
            raise InputError(f"there is no figure to write. {first.hint}".strip())
        return self.figures

    def __str__(self) -> str:
        return to_text(self.title, self.subtitle, self.lessons)

    def __repr__(self) -> str:
        return f"<explanation: {self.title}>"

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and keys apart from the notebook's.
        return (
            f'<iframe title="{escape(self.title)}" sandbox="allow-scripts allow-downloads" '
            f'style="width:100%;height:820px;border:0" srcdoc="{escape(self.html())}"></iframe>'
        )


def check_ending(path: str | os.PathLike[str]) -> str:
    """Return the ending of a path that `Explanation.save` can write."""
    ending = Path(path).suffix.lower()
    if ending not in ENDINGS:
        raise InputError(f"{path}: unknown kind of output; end the name in .html, .svg or .png")
    return ending
