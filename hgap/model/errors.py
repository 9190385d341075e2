"""The ways in which a job is turned down. Each message is written for the user."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the way out."""


class NoPlanError(InputError):
    """No plan keeps the rules, or the search found none. The message says which."""


class InvalidPlanError(ValueError):
    """A plan breaks a rule. The message names the route, the step and the rule."""
