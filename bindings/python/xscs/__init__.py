"""Validate XML under XML Schema 1.0 and 1.1, and decode it to dicts and lists.

>>> import xscs
>>> schema = xscs.Schema.from_text("element price { xs:decimal { [0,] } }")
>>> schema.decode("<price>1.50</price>")
{'price': Decimal('1.50')}
>>> schema.is_valid("<price>-1</price>")
False
"""

from ._diff import Change, Finding
from ._documents import Document
from ._errors import (
    Diagnostic,
    Error,
    InternalError,
    LimitError,
    ReadError,
    SchemaError,
    SchemaWarning,
    UsageError,
    ValidationError,
)
from ._native import VERSION as _VERSION
from ._schema import Schema
from ._translate import convert, format

__version__: str = _VERSION

__all__ = [
    "Change",
    "Diagnostic",
    "Document",
    "Error",
    "Finding",
    "InternalError",
    "LimitError",
    "ReadError",
    "Schema",
    "SchemaError",
    "SchemaWarning",
    "UsageError",
    "ValidationError",
    "convert",
    "format",
]
