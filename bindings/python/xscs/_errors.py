"""Diagnostics, and the exceptions that carry them. The native module makes both."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True, kw_only=True)
class Diagnostic:
    """One error or warning. `str()` gives it as the program prints it, with its source line."""

    message: str
    """What is wrong, in one line. The wording may change between releases."""
    code: str
    """The specification's name for the rule, such as `cvc-pattern-valid`, or one of our own."""
    severity: Literal["error", "warning"] = "error"
    file: str | None = None
    line: int | None = None
    """From 1."""
    column: int | None = None
    """From 1, in characters."""
    path: str | None = None
    """Of the element or attribute in the document, such as `/order/item[2]/quantity`."""
    component: str | None = None
    """The designator of the schema component that was violated."""
    clause: str | None = field(default=None, repr=False)
    """The clause of the rule, such as `cvc-complex-type.2.4`."""
    value: str | None = field(default=None, repr=False)
    """The value that is at fault, cut after 4,096 bytes."""
    expected: tuple[str, ...] = field(default=(), repr=False)
    """The elements or attributes that were expected, each as `{URI}name`."""
    help: tuple[str, ...] = field(default=(), repr=False)
    """Ways to mend it."""
    rendered: str = field(default="", repr=False)
    """All of it as text for people."""

    def __str__(self) -> str:
        return self.rendered or f"{self.severity}: {self.message}"


class Error(Exception):
    """The base of our exceptions. Its text is that of all its diagnostics."""

    __module__ = "xscs"

    errors: list[Diagnostic]
    """One or more."""
    warnings: list[Diagnostic]
    truncated: bool
    """Whether validation stopped at `max_errors`, so that there may be more."""

    def __init__(self, diagnostics: Sequence[Diagnostic], truncated: bool = False) -> None:
        super().__init__("\n\n".join(map(str, diagnostics)))
        self.errors = [it for it in diagnostics if it.severity == "error"]
        self.warnings = [it for it in diagnostics if it.severity != "error"]
        self.truncated = truncated

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.errors + self.warnings, self.truncated), self.__dict__


class ValidationError(Error, ValueError):
    """The document is invalid or not well-formed. No other exception is a verdict on it."""

    __module__ = "xscs"


class SchemaError(Error):
    """The schema is in error, or lacks something that the document needs."""

    __module__ = "xscs"


class LimitError(Error):
    """The input passed a limit on what it may cost."""

    __module__ = "xscs"


class ReadError(Error):
    """Something that the schema or the document needs could not be found or read."""

    __module__ = "xscs"


class UsageError(Error, ValueError):
    """An argument makes no sense, such as a name that fits no element."""

    __module__ = "xscs"


class InternalError(Error):
    """A bug in xscs."""

    __module__ = "xscs"


class SchemaWarning(UserWarning):
    """What `convert` left out, or found that may not be what the author meant."""

    __module__ = "xscs"


def usage_error(message: str) -> UsageError:
    return UsageError([Diagnostic(message=message, code="usage")])


def internal_error(reason: str) -> InternalError:
    return InternalError([Diagnostic(message=f"this is a bug in xscs: {reason}", code="internal")])
