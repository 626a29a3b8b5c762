// The core cannot include ROS headers, so it repeats the messages' constants. This keeps them equal.
#pragma once

#include <pendulum_msgs/msg/encoder_state.h>
#include <pendulum_msgs/msg/plan.h>

#include "wire.h"

#define SAME_AS(message, name)                                                \
    _Static_assert((int)name == (int)pendulum_msgs__msg__##message##__##name, \
                   #name " differs from pendulum_msgs")

_Static_assert(sizeof((pendulum_msgs__msg__Plan *)0)->inputs == PLAN_CAPACITY * sizeof(float),
               "PLAN_CAPACITY differs from pendulum_msgs");
SAME_AS(Plan, COMMAND_HOLD);
SAME_AS(Plan, COMMAND_OFF);
SAME_AS(Plan, COMMAND_DRIVE);
SAME_AS(Plan, COMMAND_CLEAR);
SAME_AS(EncoderState, FAULT_NONE);
SAME_AS(EncoderState, FAULT_NOT_ENABLED);
SAME_AS(EncoderState, FAULT_PLAN_RAN_OUT);
SAME_AS(EncoderState, FAULT_BAD_PLAN);
SAME_AS(EncoderState, FAULT_END_SWITCH);
SAME_AS(EncoderState, FAULT_STALL);
SAME_AS(EncoderState, FAULT_ENCODER);
SAME_AS(EncoderState, FAULT_LINK_LOST);
SAME_AS(EncoderState, FAULT_NOT_HOMED);
SAME_AS(EncoderState, FLAG_DRIVER_ON);
SAME_AS(EncoderState, FLAG_PLAYING);
SAME_AS(EncoderState, FLAG_SATURATED);
SAME_AS(EncoderState, FLAG_BRAKING);
SAME_AS(EncoderState, FLAG_STARVED);
SAME_AS(EncoderState, FLAG_RIVAL);
