"""The two ways in which a computation ends without an answer."""


class InputError(ValueError):
    """The input is not something that odegalois accepts. The message names the cause."""


class Undecided(RuntimeError):
    """A search reached its budget. This is never a "no": nothing may be concluded from it."""
