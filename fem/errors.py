"""The ways in which a solve can end without an answer."""


class ModelError(ValueError):
    """The model or the request cannot be solved as written. The message says what to change."""


class SolveError(RuntimeError):
    """A load step found no equilibrium, even when cut."""


class OutsideTheoryError(ModelError):
    """A closed form was asked for where it does not hold. The message says why."""
