"""What tdvrp raises and warns of."""


class InputError(ValueError):
    """Bad input or configuration. The message names the file, the place and the cause."""


class InputWarning(UserWarning):
    """Input that is valid but likely a slip."""


class OperatorError(RuntimeError):
    """A user's operator failed or proposed a broken plan."""
