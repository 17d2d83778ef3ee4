"""The forms in which a document can be handed over."""

from __future__ import annotations

import copy
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol, TypeAlias

from ._errors import usage_error


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | str: ...


class Element(Protocol):
    @property
    def tag(self) -> Any: ...
    @property
    def attrib(self) -> Any: ...


class Tree(Protocol):
    def getroot(self) -> Any: ...


Document: TypeAlias = (
    str | bytes | bytearray | memoryview | os.PathLike[str] | Readable | Element | Tree
)
"""XML as `str` or `bytes`, a path object, a file object, or a tree of ElementTree or lxml."""

Body: TypeAlias = str | bytes | Iterator[bytes]

_PIECE_SIZE = 256 << 10
_PATH = re.compile(r"[^<\n\0]*([/\\][^<\n\0]*|\.\w{1,8})")
_LONGEST_PATH = 4096


@contextmanager
def opened(document: Document) -> Iterator[tuple[Body, str | None]]:
    """The document as the native module takes it, and its path if it has one."""
    if isinstance(document, bytes):
        yield document, None
    elif isinstance(document, str):
        if len(document) < _LONGEST_PATH and "<" not in document and _looks_like_path(document):
            raise usage_error(
                f"a str is taken as XML, and {document!r} looks like a path: "
                "to read that file, pass a pathlib.Path"
            )
        yield document, None
    elif isinstance(document, bytearray | memoryview):
        # A copy, since other threads could change it while it is read.
        yield bytes(document), None
    elif isinstance(document, os.PathLike):
        with open(document, "rb", buffering=0) as file:
            yield _read(file), os.fsdecode(document)
    elif isinstance(document, io.TextIOBase):
        yield document.read(), _path_of(document)
    elif hasattr(document, "read"):
        yield _read(document), _path_of(document)
    else:
        yield _serialized(document), None


def pieces(body: Body) -> Iterator[str | bytes]:
    if isinstance(body, str | bytes):
        return (body[at : at + _PIECE_SIZE] for at in range(0, len(body), _PIECE_SIZE))
    return body


def _looks_like_path(text: str) -> bool:
    return bool(_PATH.fullmatch(text)) or os.path.exists(text)


def _path_of(file: object) -> str | None:
    name = getattr(file, "name", None)
    # Standard input is called `<stdin>`.
    return name if isinstance(name, str) and name and not name.startswith("<") else None


def _read(file: Any) -> Iterator[bytes]:
    # `read1` gives what a pipe has now, and does not wait for a full piece.
    read = getattr(file, "read1", file.read)
    while True:
        try:
            piece = read(_PIECE_SIZE)
        except io.UnsupportedOperation:
            # A subclass of `BufferedIOBase` inherits a `read1` that does nothing else.
            if read == file.read:
                raise
            read = file.read
            continue
        if not isinstance(piece, bytes | bytearray | memoryview):
            raise TypeError(f"the file gave {type(piece).__name__}; open it in binary mode")
        if not piece:
            return
        yield bytes(piece)


def _serialized(tree: Any) -> str:
    # Whoever has a tree has imported its module.
    lxml, etree = sys.modules.get("lxml.etree"), sys.modules.get("xml.etree.ElementTree")
    if lxml and isinstance(tree, lxml._Element | lxml._ElementTree):
        return str(lxml.tostring(tree, encoding="unicode", with_tail=False))
    if etree and isinstance(tree, etree.Element | etree.ElementTree):
        root = copy.copy(tree.getroot() if isinstance(tree, etree.ElementTree) else tree)
        root.tail = None
        # ElementTree writes a carriage return in text as it is, which XML reads as a line feed.
        return str(etree.tostring(root, encoding="unicode")).replace("\r", "&#13;")
    raise TypeError(
        "a document is a str, bytes, a path object, a binary file, or a tree of ElementTree "
        f"or lxml, not {type(tree).__name__}"
    )
