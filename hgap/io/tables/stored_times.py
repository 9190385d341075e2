"""Times as workbooks store them, in one spelling whatever the format and the display."""

import re
from datetime import datetime, time, timedelta

from hgap.text.times import DAY

_DAY_ZERO = datetime(1899, 12, 31)
_MOST_DAYS = 31
"""A date so close to Excel's first is a span of time."""


def span_cell(seconds: float) -> str:
    """Give "09:30:00", or "30:00:00" for more than a day."""
    minutes, rest = divmod(round(seconds, 3), 60)
    return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{rest:06.3f}".removesuffix(".000")


def time_cell(value: datetime | time | timedelta) -> str:
    """A date stays a date."""
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    span = value.replace(tzinfo=None) - _DAY_ZERO if isinstance(value, datetime) else value
    return span_cell(span.total_seconds()) if 0 <= span.days < _MOST_DAYS else str(value)


def formatted_time(days: float, number_format: str) -> str | None:
    """The time that a number stands for under a format such as "h:mm", if that is one."""
    codes = re.sub(r'"[^"]*"|\\.|\[[^hms\]][^\]]*]', "", number_format[:100].lower())
    is_time = re.search(r"h]?[:.]m|m]?:s|^\[[hms]+]$|^(short|medium|long) time$", codes)
    return span_cell(days * DAY) if is_time and 0 <= days < _MOST_DAYS else None
