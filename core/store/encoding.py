"""Values as the bytes of a part: JSON checked against its type, never a pickle."""

import json
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

from ..network import Network

T = TypeVar("T")

NETWORK, SETTINGS = "network", "settings"
RESULT = "result:"  # prefix of the parts that jobs write


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def encode(value: Any) -> bytes:
    if isinstance(value, bytes):
        return value
    return value.to_bytes() if isinstance(value, Network) else _adapter(type(value)).dump_json(value)


def decode(content: bytes, kind: type[T]) -> T:
    value: Any = content
    if kind is not bytes:
        value = Network.from_bytes(content) if kind is Network else _adapter(kind).validate_json(content)
    return value


def encode_result(value: Any, inputs: str) -> bytes:
    """Two lines of JSON: the fingerprint of what the result was computed from, then the result."""
    return json.dumps({"inputs": inputs}).encode() + b"\n" + encode(value)


def decode_result(content: bytes, kind: type[T]) -> tuple[T, str]:
    header, _, body = content.partition(b"\n")
    return decode(body, kind), json.loads(header)["inputs"]
