"""The triangle files that DREAM.3D exports for a grain boundary character distribution (GBCD).

Below comments that begin with ``#``, each line has ten numbers: the Bunge angles of two grains in
radians, the triangle's normal in the sample frame, and its area.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from lagb.io.boundaries.forms import EULER_RADIANS

COLUMNS = (*EULER_RADIANS.columns, "area")


def gbcd_header(lines: Sequence[str], warn: Callable[[str], None]) -> list[str] | None:
    """Names for the columns, if these are the first lines of a triangle file."""
    rows = [cells for line in lines if (cells := line.split())]
    comments = " ".join(" ".join(row) for row in rows if row[0].startswith("#")).lower()
    rows = [row for row in rows if not row[0].startswith("#")]
    width = Counter(map(len, rows or [list(COLUMNS)])).most_common(1)[0][0]
    # OIM's boundary files open with the same two comments, but have traces in place of normals.
    if "triangle normal" in comments:
        if width < len(COLUMNS):
            raise ValueError(
                "the comments are those of a GBCD triangle file, but the lines do not have "
                f"{len(COLUMNS)} numbers with spaces between them"
            )
        unit = "_deg" if "phi2 in degrees" in comments else "_rad"
        return [name.replace("_rad", unit) for name in COLUMNS] + [""] * (width - len(COLUMNS))
    numeric = bool(rows) and all(re.fullmatch(r"[-+−]?[\d.][-+\d.eE]*", cell) for cell in rows[0])
    if numeric and width == len(COLUMNS) and "column" not in comments:
        warn(
            "there is no header, so the ten columns are read as a GBCD triangle file: "
            "two Bunge triplets in radians, the normal and the area"
        )
        return list(COLUMNS)
    return None
