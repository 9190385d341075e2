"""The ways in which a job is turned down. Each message is written for the user."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the way out."""


class NoPlanError(InputError):
    """No plan keeps the rules, or the search found none. The message says which."""

    proved = True
    """That there is none. Otherwise, none was found in the time there was."""
    nearest: Any = None
    """The `Plan` that was the search's closest try, which breaks a rule."""


class InvalidPlanError(ValueError):
    """A plan breaks a rule. The message names the route, the step and the rule."""


@contextmanager
def refusing_unfit_start() -> Iterator[None]:
    """A plan to start from is input, so a rule that it breaks is a refusal."""
    try:
        yield
    except InvalidPlanError as error:
        raise InputError(f"The plan to start from does not fit this network. {error}") from None
