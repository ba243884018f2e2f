"""Writing figures, with no timestamp or version in them so that equal figures are equal files."""

from pathlib import Path

from matplotlib.figure import Figure

from lagb.io.atomic import atomic_write
from lagb.plots.style import paper_style

_METADATA: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "pdf": {"Creator": None, "Producer": None, "CreationDate": None},
}


@paper_style()
def save_figure(figure: Figure, *paths: str | Path) -> None:
    """Write the figure to each ``.png`` or ``.pdf`` path."""
    for path in paths:
        kind = Path(path).suffix.removeprefix(".")
        if kind not in _METADATA:
            raise ValueError(f"{path}: a figure is written as .png or .pdf")
        with atomic_write(path) as stream:
            figure.savefig(stream, format=kind, metadata=_METADATA[kind])
        figure.set_layout_engine("none")  # every format gets the layout of the first
