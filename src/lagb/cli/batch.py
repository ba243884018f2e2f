"""``lagb batch``: solve every boundary in a file."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from lagb.cli.options import (
    CertifyOption,
    CoreRadiusOption,
    EpsilonOption,
    GapOption,
    MaterialOption,
    MaxNodesOption,
    MethodOption,
    PoissonOption,
    ThreadsOption,
    chosen_material,
    chosen_settings,
)
from lagb.io.boundaries.options import DecimalMark, FormName, ReadOptions

_PANEL = "Reading the file"
RadiansOption = Annotated[
    bool, typer.Option("--radians", help="Euler angles are in radians.", rich_help_panel=_PANEL)
]
FormOption = Annotated[
    FormName | None,
    typer.Option(help="The row form to use, if there are several.", rich_help_panel=_PANEL),
]
DecimalOption = Annotated[
    DecimalMark | None,
    typer.Option(help="The decimal mark, if the numbers leave it open.", rich_help_panel=_PANEL),
]
EncodingOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The text encoding, such as cp1251.", rich_help_panel=_PANEL),
]
SheetOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The sheet of a workbook.", rich_help_panel=_PANEL),
]


@contextmanager
def _progress() -> Iterator[Callable[[int, float | None], None]]:
    """A bar on a terminal, and nothing elsewhere."""
    if not sys.stderr.isatty():
        yield lambda rows, share: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("0 rows", total=None)
        yield lambda rows, share: bar.update(
            task, description=f"{rows:,} rows", completed=share, total=1 if share else None
        )


def batch(
    source: Annotated[
        Path, typer.Argument(metavar="IN", help="CSV, TSV, xlsx, Parquet or GBCD triangles.")
    ],
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="OUT",
            help="A .csv, .tsv, .parquet or .xlsx file. The arrays of x.csv go to x.arrays.csv.",
        ),
    ],
    material: MaterialOption = "Al",
    poisson: PoissonOption = None,
    core_radius: CoreRadiusOption = None,
    method: MethodOption = None,
    epsilon: EpsilonOption = None,
    certify: CertifyOption = False,
    gap: GapOption = None,
    max_nodes: MaxNodesOption = None,
    threads: ThreadsOption = None,
    radians: RadiansOption = False,
    form: FormOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
) -> None:
    """Solve every boundary in a file, and keep its rows and columns.

    The header must have one of three sets of columns:

    1. angle_deg, axis_x..z, normal_x..z, in the cube frame of the median lattice;
    2. phi1_a, phi_a, phi2_a, phi1_b, phi_b, phi2_b (Bunge), and normal_x..z in
       the sample frame;
    3. P11..P33, Q11..Q33, whose rows are the sample axes; row 1 is the normal.

    The exit status is 1 if some rows are bad (the rest are solved), and 2 if the
    file is refused. Rows above 15° get no energy, but do not count as bad.
    """
    # Arrow reads this on import. Its own allocator keeps 50 MB that NumPy cannot reuse.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    from lagb.io.boundaries.batch import arrays_path, solve_file

    crystal = chosen_material(material, poisson, core_radius)
    settings = chosen_settings(method, epsilon, certify, gap, max_nodes)
    options = ReadOptions(radians, form, decimal, encoding, sheet)
    with _progress() as progress:
        summary = solve_file(source, output, crystal, settings, options, threads, progress)

    lines = [f"warning: {warning}" for warning in summary.warnings]
    lines += [f"data row {row}: {status}" for row, status in summary.examples.items()]
    if more := summary.failed - len(summary.examples):
        lines.append(f"... and {more:,} more; see the status column")
    lines.append(
        f"{summary.rows:,} row{'s' * (summary.rows != 1)}: {summary.solved:,} solved, "
        f"{summary.high_angle:,} above 15°, {summary.failed:,} failed"
    )
    lines.append(f"wrote {output} and {arrays_path(output)}")
    typer.echo("\n".join(lines), err=True)
    if summary.failed:
        raise typer.Exit(1)
