"""Validate or decode a column of documents on Spark. This needs the extra `xscs[spark]`.

The schema travels with the job, so executors need this package but not the schema's files. Each
document keeps its row, and a bad one never fails the job.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

try:
    import pyarrow as pa
    from pyspark.sql import DataFrame
    from pyspark.sql import types as sql
except ImportError as missing:
    raise ImportError(f"xscs.spark needs the extra `spark`: {missing}") from missing

from ._errors import Diagnostic, Error, UsageError, ValidationError, usage_error
from ._options import Options
from ._schema import Decimals, Schema

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["decode", "validate"]

# The fields of a `Diagnostic` that an error has, with their types in Spark and in Arrow.
_ERROR_FIELDS = {
    "message": (sql.StringType(), pa.string()),
    "code": (sql.StringType(), pa.string()),
    "line": (sql.LongType(), pa.int64()),
    "column": (sql.LongType(), pa.int64()),
    "path": (sql.StringType(), pa.string()),
    "component": (sql.StringType(), pa.string()),
}
_ERROR = sql.StructType([sql.StructField(name, it) for name, (it, _) in _ERROR_FIELDS.items()])
_ARROW_ERROR = pa.struct([(name, it) for name, (_, it) in _ERROR_FIELDS.items()])

_COLUMNS = {
    "valid": (sql.BooleanType(), pa.bool_()),
    "errors": (sql.ArrayType(_ERROR), pa.list_(_ARROW_ERROR)),
    "records": (sql.ArrayType(sql.StringType()), pa.list_(pa.string())),
}

# A batch is cut once its records have this many characters, far below Arrow's 2 GiB for a column.
_BATCH_SIZE = 32 << 20

_Job = Callable[[str | bytes], list[str] | None]


def validate(
    frame: DataFrame, schema: Schema, column: str, *, prefix: str = "", **options: Unpack[Options]
) -> DataFrame:
    """Add the columns `valid` and `errors` for the XML in a string or binary column.

    `valid` is null where there is no verdict, as for a null document or one that passes a limit.
    `errors` is an array of structs with `message`, `code`, `line`, `column`, `path` and
    `component`. It is empty only for a valid document.

    Args:
        prefix: Put before the name of each new column.

    The other keywords are those of `Schema.validate`.
    """

    def job(document: str | bytes) -> None:
        schema.validate(document, **options)

    return _add_columns(frame, column, job, ["valid", "errors"], prefix, options)


def decode(
    frame: DataFrame,
    schema: Schema,
    column: str,
    each: str | None = None,
    *,
    prefix: str = "",
    defaults: bool = True,
    decimals: Decimals = "number",
    **options: Unpack[Options],
) -> DataFrame:
    """As `validate`, and add the column `records`, which is null unless the document is valid.

    It is an array of JSON strings: one for the document, or one for each element named `each`.
    Spark's `explode` and `from_json` make rows and typed columns of them.
    """

    def job(document: str | bytes) -> list[str]:
        lines = schema.decode_json(document, each, defaults=defaults, decimals=decimals, **options)
        # Not `splitlines`, which also splits at characters that a JSON string may hold.
        return lines.split("\n")[:-1]

    return _add_columns(frame, column, job, ["valid", "errors", "records"], prefix, options)


def _add_columns(
    frame: DataFrame, column: str, job: _Job, added: list[str], prefix: str, options: Options
) -> DataFrame:
    if frame.columns.count(column) != 1:
        raise usage_error(f"expected one column named {column!r} among {frame.columns}")
    if not isinstance(frame.schema[column].dataType, sql.StringType | sql.BinaryType):
        raise usage_error(f"the column {column!r} is neither string nor binary")
    for name in added:
        if (prefix + name).lower() in map(str.lower, frame.columns):
            raise usage_error(f"there is a column {prefix + name!r} already; pass a `prefix`")
    _check_arguments(job, options)
    position = frame.columns.index(column)

    def extended(batch: pa.RecordBatch, rows: list[dict[str, Any]]) -> pa.RecordBatch:
        arrays = [pa.array([row[name] for row in rows], _COLUMNS[name][1]) for name in added]
        names = batch.schema.names + [prefix + name for name in added]
        return pa.RecordBatch.from_arrays(batch.columns + arrays, names)

    def run(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for batch in batches:
            rows, size = [], 0
            for end, cell in enumerate(batch.column(position), start=1):
                rows.append(_row(job, cell))
                size += sum(map(len, rows[-1]["records"] or ()))
                if size > _BATCH_SIZE or end == len(batch):
                    yield extended(batch.slice(end - len(rows), len(rows)), rows)
                    rows, size = [], 0

    fields = [sql.StructField(prefix + name, _COLUMNS[name][0]) for name in added]
    return frame.mapInArrow(run, sql.StructType(frame.schema.fields + fields))


def _check_arguments(job: _Job, options: Options) -> None:
    """Raise a mistake in the call here and once, and not as an error in every row."""
    try:
        job("<a/>")
    except UsageError:
        # A document's hints may give a name its meaning.
        if not options.get("hints"):
            raise
    except Error:
        pass


def _row(job: _Job, cell: pa.Scalar) -> dict[str, Any]:
    try:
        document = cell.as_py()
    except UnicodeDecodeError:
        # Spark does not check that a string is UTF-8. As bytes, it is read as it declares.
        document = cell.as_buffer().to_pybytes()
    if document is None:
        return _failed(None, [Diagnostic(message="the document is null", code="usage")])
    try:
        return {"valid": True, "errors": [], "records": job(document)}
    except Error as error:
        return _failed(False if isinstance(error, ValidationError) else None, error.errors)


def _failed(valid: bool | None, errors: list[Diagnostic]) -> dict[str, Any]:
    structs = [{name: getattr(error, name) for name in _ERROR_FIELDS} for error in errors]
    return {"valid": valid, "errors": structs, "records": None}
