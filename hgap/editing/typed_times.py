"""Hours, deadlines and service times, as their fields show them and take them.

A number is shown with its unit, since a bare one would be read back as hours.
"""

from hgap.editing.hours import moment_of, service_time_of
from hgap.model import InputError, Instance
from hgap.model.formatting import formats_of
from hgap.text.amounts import UnclearAmount, amount_in, split_amount
from hgap.text.formats import ShownUnit
from hgap.text.numbers import plain
from hgap.text.times import Time


def time_as_typed(instance: Instance, time: Time | None) -> str:
    """The text for one of a street's hours, or for a deadline."""
    if time is None or (isinstance(time, str) and instance.timed):
        return time or ""
    moment = moment_of(instance, time)
    unit = formats_of(instance).long_distance_unit
    return str(time) if moment is None else _duration_text(instance, moment, unit)


def typed_time(instance: Instance, text: str) -> Time | None:
    """Without speeds, a number is a length in the unit on show, unless it names another."""
    is_of_the_clock = text.strip().startswith("0") and text.strip().isdigit()
    if is_of_the_clock and len(text.strip()) > 1:
        return text.strip()
    return _length_or_text(instance, text, formats_of(instance).long_distance_unit)


def service_time_as_typed(instance: Instance, time: Time | None) -> str:
    """The text for a street's service time."""
    if not time or (duration := service_time_of(instance, time)) is None:
        return str(time or "")
    return _duration_text(instance, duration, formats_of(instance).short_distance_unit)


def typed_service_time(instance: Instance, text: str) -> Time | None:
    """A number is in seconds, or without speeds a length in the unit on show."""
    return _length_or_text(instance, text, formats_of(instance).short_distance_unit)


def _duration_text(instance: Instance, duration: float, length_unit: ShownUnit) -> str:
    if not instance.timed:
        return f"{plain(length_unit.number(duration))} {length_unit.symbol}".rstrip()
    minutes, seconds = divmod(round(duration, 2), 60)
    parts = zip((*divmod(minutes, 60), round(seconds, 2)), ("h", "min", "s"), strict=True)
    return " ".join(f"{plain(count)} {unit}" for count, unit in parts if count) or "0 s"


def _length_or_text(instance: Instance, text: str, shown: ShownUnit) -> Time | None:
    """Anything but a length is kept as text, for the model to read or to refuse."""
    amount = None if instance.timed else split_amount(text)
    if amount is None or (amount.unit and (amount.unit.quantity != "length" or not shown.symbol)):
        return text.strip() or None
    try:
        return amount_in(text, instance.length_unit or "m", bare=shown.symbol)
    except UnclearAmount as error:
        raise InputError(f'That is "{text.strip()}", {error}.') from None
