"""How long ago something was, in words."""

import time

from hgap.text.phrases import count_text

_SPANS = (("day", 86_400), ("hour", 3600), ("minute", 60))


def ago_text(moment: float) -> str:
    seconds = time.time() - moment
    for unit, span in _SPANS:
        if seconds >= span:
            return f"{count_text(int(seconds // span), unit)} ago"
    return "just now"
