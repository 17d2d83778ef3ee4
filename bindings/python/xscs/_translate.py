"""Translating and formatting single schema documents."""

import os
import warnings
from pathlib import Path
from typing import Literal

from . import _native
from ._errors import SchemaWarning


def convert(
    text: str | bytes | os.PathLike[str],
    to: Literal["xsd", "xscs"] | None = None,
    *,
    width: int = 100,
    strict: bool = False,
    annotations: bool = True,
    xsd_version: Literal["1.0", "1.1"] = "1.1",
) -> str:
    """Translate one schema document between XSD and the compact syntax.

    Args:
        text: The document in either syntax, or a path object.
        to: The syntax to write. By default it is the other one.
        width: The columns that the output is fitted into.
        strict: Write or accept only the compact syntax of the 2003 report.
        annotations: Keep annotations and comments.
        xsd_version: With "1.0", write what XSD 1.0 tools load.

    What `strict` or `xsd_version` leaves out gives a `SchemaWarning`.

    Raises:
        SchemaError: Its syntax is wrong, or it can't be written as asked.
    """
    name = "<schema>"
    if isinstance(text, os.PathLike):
        name, text = os.fsdecode(text), Path(text).read_bytes()
    options = {
        "to": to,
        "width": width,
        "strict": strict,
        "annotations": annotations,
        "xsd_version": xsd_version,
    }
    converted, diagnostics = _native.convert(text, name, options)
    for diagnostic in diagnostics:
        warnings.warn(str(diagnostic), SchemaWarning, stacklevel=2)
    return converted


def format(text: str, *, width: int = 100) -> str:
    """Lay out a text in the compact syntax afresh, keeping its order and comments.

    Raises:
        SchemaError: Its syntax is wrong.
    """
    return _native.format(text, width)
