# Which `command` of an external node a step of the controller worked with, so that a bag can repeat the step.

uint32 step           # as Plan.step
uint16 controller_id  # as Plan.controller_id
int32 age             # ticks from the command to the step before this one; -1 if there is no command to use
float64 value         # in the unit of EncoderState.input
