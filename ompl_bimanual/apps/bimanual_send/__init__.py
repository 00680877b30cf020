"""Sends what `bimanual export --format ros2` wrote to ROS 2 controllers, and watches the arms as they move."""

from .command import main
from .errors import BadInputError, RobotError

__all__ = ["BadInputError", "RobotError", "main"]
