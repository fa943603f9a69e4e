"""The program's exit codes, as exceptions."""


class Error(Exception):
    """Sweep could not do what was asked. The message is the program's own."""


class InputError(Error, ValueError):
    """A study, a model or an argument is wrong. Nothing was written."""


class MachineError(Error):
    """A disk or a device failed, or the run was stopped from outside. Finished parts are kept."""


class CheckFailed(Error):
    """A run is damaged or incomplete, or ``strict`` objects to it."""
