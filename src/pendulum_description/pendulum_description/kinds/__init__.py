"""One module per kind of rig."""

from pendulum_description.kinds.cart import Cart
from pendulum_description.kinds.dc_motor import DcMotor
from pendulum_description.kinds.furuta import Furuta
from pendulum_description.kinds.rig_base import Rig

__all__ = ["KINDS", "Rig"]

KINDS: dict[str, type[Rig]] = {"furuta": Furuta, "cart": Cart, "dc_motor": DcMotor}
