"""Miller indices as a journal sets them, with a bar over a negative one."""

import re


def typeset(indices: str) -> str:
    r"""Mathtext for a vector or plane, as `lagb.crystal.lattices` writes them.

    >>> print(typeset("1/2[1 -1 0]"))
    $\frac{1}{2}[1\,\bar{1}\,0]$
    """
    text = re.sub(r"^(\d+)/(\d+)", r"\\frac{\1}{\2}", indices)
    if "." not in text:
        text = re.sub(r"-(\d)\b", r"\\bar{\1}", text)
        text = re.sub(r"-(\d\d+)", r"\\overline{\1}", text)
    narrow = not re.search(r"\d\d|\.", text)
    return "$" + text.replace("-", "{-}").replace(" ", r"\," if narrow else r"\ \,") + "$"
