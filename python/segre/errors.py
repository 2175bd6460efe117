"""What segre raises. A file that cannot be read or written raises `OSError`, and a wrong type `TypeError`."""


class SegreError(Exception):
    """The base of segre's own exceptions."""


class InputError(SegreError, ValueError):
    """A field, space, group, matrix or other argument is refused. The message names the cause and the place."""


class DatabaseError(SegreError):
    """The database is missing, in use or damaged, lacks the job, or cannot be written."""


class Cancelled(SegreError):
    """The event `cancel` ended a call before it had a result."""


class ReadWarning(UserWarning):
    """There is reason to doubt that a matrix means what was read."""
