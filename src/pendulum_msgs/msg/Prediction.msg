# Where the controller expects the rig to go, for viewers. No rig acts on it.

uint32 tick              # of the state that it starts from
float32 step_s           # from one point to the next
float32[] base_position  # rad or m
float32[] pole_angle     # rad, 0 upright, in (-pi, pi]
float32[] input          # in the unit of EncoderState.input
