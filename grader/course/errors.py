"""The error that the command line shows as a message, without a traceback."""


class InputError(Exception):
    """Something that the TA gave is wrong. The message names the file, key or value, and the cause."""
