"""The two topics on which a user's node closes the loop."""

from pendulum_common.ros.inbox import Inbox
from pendulum_common.ros.node import LabNode
from pendulum_common.ros.topics import COMMAND, STATE, TAKEN_COMMAND
from pendulum_common.wire import TICK_MASK
from pendulum_control.controller import Controller

# The node may still be finding us. Once it has fallen silent, it is not waited for again.
_FIRST_WAITS = 4


class ExternalLink:
    """Each step under the law `external`: `take_command`, the step, and `publish_state`."""

    def __init__(self, node: LabNode, controller: Controller) -> None:
        self._node, self._controller = node, controller
        self._state = STATE.message(name=[joint.name for joint in controller.rig.joints()])
        self._waits_left = _FIRST_WAITS
        self._states, self._taken = node.publisher(STATE), node.publisher(TAKEN_COMMAND)
        self._commands = Inbox(node, COMMAND)

    def forget_commands(self) -> None:
        self._commands.take_all()

    def take_command(self) -> None:
        loop, wait_s = self._controller.loop, self._controller.values["external.wait_s"]
        command = self._commands.wait(wait_s) if wait_s and self._waits_left else self._commands.take()
        self._waits_left = max(self._waits_left - 1, 0) if command is None else 1
        if command is not None:
            loop.take_command(command.data)
            step = {"step": loop.steps & TICK_MASK, "controller_id": loop.controller_id}
            self._taken.publish(TAKEN_COMMAND.message(**step, value=command.data))

    def publish_state(self) -> None:
        position, angle, velocity, rate = self._controller.foreseen()
        state, joints = self._state, len(self._state.name)
        state.header.stamp = self._node.get_clock().now().to_msg()
        state.position, state.velocity = [position, angle][-joints:], [velocity, rate][-joints:]
        self._states.publish(state)
