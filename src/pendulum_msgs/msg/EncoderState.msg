# What a rig reports once a tick. Firmware and the simulation node send the same thing.

# `fault`: latched by the rig until a Plan with COMMAND_CLEAR arrives.
uint8 FAULT_NONE=0
uint8 FAULT_NOT_ENABLED=1   # an interlocked rig after power-up
uint8 FAULT_PLAN_RAN_OUT=2  # an interlocked rig whose plan ended while it was driving
uint8 FAULT_BAD_PLAN=3      # an input that is not finite, or an unknown command or length
uint8 FAULT_END_SWITCH=4
uint8 FAULT_STALL=5         # the base encoder does not follow the steps
uint8 FAULT_ENCODER=6       # an encoder cannot be read
uint8 FAULT_LINK_LOST=7     # the firmware lost its agent or its bridge
uint8 FAULT_NOT_HOMED=8     # the position is unknown since a restart; only homing clears this
uint8 FAULT_NO_MOTION=9     # the base encoder stood still while the motor pushed
uint8 FAULT_REVERSED=10     # the base ran against the motor's push

# `flags`: what happened during the tick that just ended.
uint8 FLAG_DRIVER_ON=1
uint8 FLAG_PLAYING=2        # the input came from a plan
uint8 FLAG_SATURATED=4      # the voltage, speed or acceleration was at its limit
uint8 FLAG_BRAKING=8        # the rig braked to stay off a stop
uint8 FLAG_STARVED=16       # the plan ran out and no new one has come
uint8 FLAG_RIVAL=32         # plans of a second controller were ignored

uint32 tick             # control periods since the rig started; wraps
uint32 boot_id          # differs after every restart of the rig
uint32 rig_id           # CRC-32 of the rig file constants that the firmware was built with
int32 pole_count        # encoder counts, accumulated over turns, in the sensor's own direction; wraps
int32 base_count        # the same, from the centre of travel; motor steps if there is no base encoder
int32 index_count       # pole_count at the latest index pulse
float32 input           # applied from tick-1 to tick: rad/s^2 or m/s (stepper), V (motor), N or N*m (ideal drive)
float32 drive_velocity  # rad/s or m/s: the stepper's speed, or else a rough one from the base encoder, or 0
uint16 controller_id    # sender of the newest accepted plan; 0 before the first
uint8 round_trip        # ticks from that plan's state to its first chance to play; at most 255
uint8 index_pulses      # counts index pulses; 0 before the first, then 1..255 and round to 1
uint8 taps              # counts delivered taps; wraps
uint8 fault_count       # counts latched faults; wraps
uint8 fault
uint8 flags
