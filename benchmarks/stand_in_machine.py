"""A stand-in for a machine with a door, which the arms wait outside."""

from types import SimpleNamespace as Message
from typing import Any

from stand_in_ros import Network

# Seconds between two reports of the door.
REPORT_PERIOD = 0.1


class Machine:
    """NAME/door_open is a Bool. When NAME/arms_outside gets true, it shuts its door for `cycle_seconds`."""

    def __init__(self, network: Network, name: str, cycle_seconds: float) -> None:
        self.network, self.cycle_seconds = network, cycle_seconds
        self.topic, self.service = f"{name}/door_open", f"{name}/arms_outside"
        self.is_open, self.reports, self.agrees = True, True, True
        self.told: list[bool] = []
        network.topics[self.topic] = "std_msgs/msg/Bool"
        network.publishers[self.topic] += 1
        network.services[self.service] = self._serve
        network.every(REPORT_PERIOD, self._report)

    def _report(self) -> None:
        if self.reports:
            self.network.publish(self.topic, Message(data=self.is_open))

    def run_cycle(self) -> None:
        self.is_open = False
        self.network.after(self.cycle_seconds, lambda: setattr(self, "is_open", True))

    def _serve(self, request: Any) -> Message:
        self.told.append(request.data)
        if request.data and self.agrees:
            self.run_cycle()
        return Message(success=self.agrees, message="" if self.agrees else "it is in manual mode")
