# What the controller believes and does. Base units are rad (furuta) or m (cart).

uint32 tick            # of the state that this follows from
bool enabled
string phase           # idle, swing_up, balance or fault
string fault           # the cause in words; empty without a fault
string law
string mode            # position or velocity

float64 pole_angle     # rad, 0 upright, in (-pi, pi]
float64 pole_rate      # rad/s
float64 base_position  # rad or m
float64 base_velocity  # rad/s or m/s
float64 pole_offset    # rad, estimated error of the pole encoder's zero
float64 reference      # what is tracked now, on its way to the `reference` parameter
float64 input          # as last applied by the rig, in the unit of EncoderState.input
uint8 round_trip       # ticks of delay that the plans allow for
