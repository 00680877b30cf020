class BadInputError(Exception):
    """The file or the options are wrong. Nothing was sent."""


class RobotError(Exception):
    """The robot is not as the plan needs it, so the job must not go on."""
