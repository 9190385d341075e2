"""JSON, parsed within the limits on nesting and size."""

import json
import re
from itertools import accumulate
from typing import Any

from hgap.model import InputError, limits

# Each value takes up to 150 bytes once parsed, however short it is in the file.
JSON_VALUES = 100 * limits.STREETS


def load_json(text: str) -> Any:
    """Parse JSON, or refuse it with the cause."""
    if sum(map(text.count, ",[{")) > JSON_VALUES:
        raise InputError(
            f"The file holds more than the limit of {JSON_VALUES:,} values. "
            "Split the network into districts and plan each one."
        )
    if _nesting(text) > limits.NESTING:
        raise InputError(
            f"The JSON is nested deeper than the limit of {limits.NESTING} levels, "
            "so it is no street network."
        )
    try:
        document = json.loads(text)
        if re.search(r"\\u[dD][89a-fA-F]", text):
            # Half a surrogate pair parses, but could never be shown or written.
            json.dumps(document, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON is damaged or cut short at line {error.lineno}, column {error.colno}. "
            "Save or export it again."
        ) from None
    except ValueError:
        raise InputError("The JSON holds a broken character or an endless number.") from None
    return document


def _nesting(text: str) -> int:
    data = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    others = bytes(set(range(256)) - set(b'[]{}"'))
    marks = data.translate(bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff"), others)
    outside_strings = b"".join(marks.replace(b'""', b"").split(b'"')[::2])
    return max(accumulate(memoryview(outside_strings).cast("b")), default=0)
