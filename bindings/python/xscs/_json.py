"""Python data as the JSON text that the encoder reads."""

import datetime
import json
import math
from collections.abc import Mapping
from decimal import Decimal


def dumps(data: object) -> str:
    """The JSON of `data`. It is written without recursion, as documents can nest deeply."""
    parts: list[str] = []
    # For each open container: its identity, the entries that are left, and its closing bracket.
    # An entry is the text before a value, and the value.
    containers = [(0, iter([("", data)]), "")]
    identities = set()
    while containers:
        identity, entries, closing = containers[-1]
        for before, value in entries:
            parts.append(before)
            if isinstance(value, str):
                parts.append(_string(value))
                continue
            if isinstance(value, Mapping):
                brackets = "{}"
                inner = [(f", {_key(key)}: ", item) for key, item in value.items()]
            elif isinstance(value, list | tuple):
                brackets = "[]"
                inner = [(", ", item) for item in value]
            else:
                parts.append(_scalar(value))
                continue
            if id(value) in identities:
                raise ValueError("the data contains itself")
            if inner:
                inner[0] = (inner[0][0].removeprefix(", "), inner[0][1])
            identities.add(id(value))
            parts.append(brackets[0])
            containers.append((id(value), iter(inner), brackets[1]))
            break
        else:
            parts.append(closing)
            identities.discard(identity)
            containers.pop()
    return "".join(parts)


_string = json.JSONEncoder(ensure_ascii=False).encode


def _key(key: object) -> str:
    if not isinstance(key, str):
        raise TypeError(f"a key is a str, not {type(key).__name__}")
    return _string(key)


def _scalar(value: object) -> str:
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float) and math.isfinite(value):
        return float.__repr__(value)
    if isinstance(value, int | float | Decimal):
        number = Decimal(value)
        if number.is_finite():
            return f"{number:f}"
        return '"NaN"' if number.is_nan() else '"-INF"' if number < 0 else '"INF"'
    if isinstance(value, datetime.date | datetime.time):
        return _string(value.isoformat())
    raise TypeError(f"cannot encode {type(value).__name__}; give the value as a str")
