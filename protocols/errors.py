"""The errors that are shown to a person as they stand."""


class CertdeskError(Exception):
    """An error whose text names the cause and needs no traceback."""


class BadInputError(CertdeskError):
    """A file, argument or value that cannot be used. The command line exits with status 2."""


class LineError(CertdeskError):
    """A gateway cannot be reached, or is in no state to do what was asked."""


class StorageError(CertdeskError):
    """Evidence cannot be stored, so nothing more may be sent."""
