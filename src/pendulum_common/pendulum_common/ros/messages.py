"""Between pendulum_msgs and the plain classes of `wire`."""

from typing import Any

from pendulum_common import wire
from pendulum_msgs import msg

_STATE_FIELDS = tuple(msg.EncoderState.get_fields_and_field_types())
_PLAN_FIELDS = ("state_tick", "boot_id", "step", "controller_id", "fault_count", "command")


def _copy(fields: tuple[str, ...], source: Any, target: Any) -> None:
    for name in fields:
        setattr(target, name, getattr(source, name))


def state_from(message: msg.EncoderState) -> wire.EncoderState:
    state = wire.EncoderState()
    _copy(_STATE_FIELDS, message, state)
    return state


def state_message(state: wire.EncoderState) -> msg.EncoderState:
    message = msg.EncoderState()
    _copy(_STATE_FIELDS, state, message)
    return message


def plan_from(message: msg.Plan) -> wire.Plan:
    """A length beyond the capacity stays visible, so that the drive refuses it."""
    inputs = message.inputs[: message.length].tolist() + [0.0] * (message.length - wire.CAPACITY)
    return wire.Plan(**{name: getattr(message, name) for name in _PLAN_FIELDS}, inputs=inputs)


def plan_message(plan: wire.Plan, reused: msg.Plan | None = None) -> msg.Plan:
    message = reused or msg.Plan()
    _copy(_PLAN_FIELDS, plan, message)
    message.length = length = len(plan.inputs)
    message.inputs[:length] = plan.inputs
    message.inputs[length:] = 0.0
    return message
