"""Why a gateway cannot be read."""


class GatewayError(Exception):
    """Its text is for the log, and holds no secret."""

    key = "cannot_connect"
    """Names the text that the user is shown."""


class RubbishError(GatewayError):
    """What came is not in the gateway's format, or is too long."""

    key = "not_understood"


class NoMeterError(GatewayError):
    """The gateway answers, but is not connected to a meter."""


class SetupError(GatewayError):
    """It will not pass until the user does something."""

    def __init__(self, key: str, text: str) -> None:
        super().__init__(text)
        self.key = key


class LoginError(SetupError):
    """The user has to enter the login, or to trust the gateway, once more."""
