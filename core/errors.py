"""The one family of errors. Each message is a sentence for the user, shown without a traceback."""


class NascError(Exception):
    """Something that the user can put right."""


class Reported(NascError):
    """A failure whose cause the user has been told already, so that nothing more is shown."""


class SettingsError(NascError):
    """A setting or a file in mappings/ is wrong."""


class InputError(NascError):
    """A file cannot be read as what it was given for."""


class StoreError(NascError):
    """The store is locked, damaged, full or from a newer release."""


class EngineError(NascError):
    """The search engine cannot be reached, or refused the work."""


class RequestError(NascError):
    """A search asks for something impossible or excessive."""

    def __init__(self, parameter: str, reason: str) -> None:
        super().__init__(parameter, reason)
        self.parameter = parameter
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.parameter}: {self.reason}"
