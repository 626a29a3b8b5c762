# The controller's answer to one EncoderState: the inputs for the ticks that follow it.

uint8 CAPACITY=64

uint8 COMMAND_HOLD=0   # brake to rest and stay there
uint8 COMMAND_OFF=1    # brake to rest, then switch the driver off
uint8 COMMAND_DRIVE=2  # play `inputs`; when they run out, brake to rest
uint8 COMMAND_CLEAR=3  # clear the latched fault, then hold

uint32 state_tick      # inputs[i] is applied from state_tick+i to the tick after it
uint32 boot_id         # copied from the state; a plan for another boot is ignored
uint32 step            # how many states the controller had handled before this one
uint16 controller_id   # random and not 0; tells two controllers apart
uint8 fault_count      # copied from the state, so that an old plan cannot clear or outlive a new fault
uint8 command
uint8 length           # inputs in use
float32[64] inputs     # in the unit of EncoderState.input
