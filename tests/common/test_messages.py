"""The plain classes of the loop say what the ROS messages say."""

from rclpy.serialization import deserialize_message, serialize_message

from pendulum_common import wire
from pendulum_common.ros.messages import plan_from, plan_message, state_from, state_message
from pendulum_msgs import msg


def test_the_constants_are_those_of_the_messages():
    def constants(holder):
        prefixes = ("FAULT_", "FLAG_", "COMMAND_", "CAPACITY")
        names = (name for name in dir(holder) if name.startswith(prefixes) and name != "FAULT_WORDS")
        return {name: getattr(holder, name) for name in names if not name.endswith("__DEFAULT")}

    assert constants(wire) == constants(msg.EncoderState) | constants(msg.Plan)


def test_a_state_survives_the_wire():
    fields = msg.EncoderState.get_fields_and_field_types()
    values = {
        name: (float if kind == "float" else int)(n + 1) for n, (name, kind) in enumerate(fields.items())
    }
    sent = state_message(state_from(msg.EncoderState(**values)))
    assert deserialize_message(serialize_message(sent), msg.EncoderState) == msg.EncoderState(**values)


def test_a_reused_plan_message_keeps_nothing_of_the_last_plan():
    message = plan_message(wire.Plan(1, 2, 3, 4, 5, wire.COMMAND_DRIVE, [1.0] * 64))
    plan_message(wire.Plan(2**32 - 1, 2, 3, 4, 5, wire.COMMAND_DRIVE, [0.5, -0.25]), message)
    plan = plan_from(deserialize_message(serialize_message(message), msg.Plan))
    assert (plan.state_tick, plan.inputs) == (2**32 - 1, [0.5, -0.25])
    assert not message.inputs[2:].any()
