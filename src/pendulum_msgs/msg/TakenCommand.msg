# A `command` of an external node, with the step of the controller that took it, so that a bag can replay.

uint32 step           # as Plan.step
uint16 controller_id  # as Plan.controller_id
float64 value         # in the unit of EncoderState.input
