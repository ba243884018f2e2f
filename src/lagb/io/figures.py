"""Writing figures, with no timestamp or version in them so that equal figures are equal files."""

from pathlib import Path

from matplotlib.figure import Figure

from lagb.io.atomic import atomic_write
from lagb.plots.style import paper_style

_METADATA: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "pdf": {"Creator": None, "Producer": None, "CreationDate": None},
    "svg": {"Creator": None, "Date": None},
}


def figure_format(path: str | Path) -> str:
    """The format that a path's suffix names; a ValueError if it names none."""
    kind = Path(path).suffix.removeprefix(".").lower()
    if kind not in _METADATA:
        raise ValueError(f"{path}: a figure is written as .png, .pdf or .svg")
    return kind


@paper_style()
def save_figure(figure: Figure, *paths: str | Path) -> None:
    """Write the figure to each path."""
    for path in paths:
        kind = figure_format(path)
        with atomic_write(path) as stream:
            figure.savefig(stream, format=kind, metadata=_METADATA[kind])
        figure.set_layout_engine("none")  # every format gets the layout of the first
