# The micro-ROS image's options. Checks them, finds the library, and writes rig_config.h.

set(RIG "" CACHE STRING "A built-in rig's name, or the path of a rig file")
set(MICRO_ROS_PATH "$ENV{MICRO_ROS_PATH}" CACHE PATH "The folder with libmicroros.a and include/")
set(PENDULUM_TRANSPORT usb CACHE STRING "usb or uart")
set(PENDULUM_BAUD 921600 CACHE STRING "For uart")
set(PENDULUM_DOMAIN_ID 0 CACHE STRING "The host's ROS_DOMAIN_ID")
set(PENDULUM_NAMESPACE "" CACHE STRING "The namespace of the rig's node and topics")

if(PENDULUM_TRANSPORT STREQUAL "uart")
  set(uses_usb OFF)
elseif(NOT PENDULUM_TRANSPORT STREQUAL "usb")
  lack("PENDULUM_TRANSPORT is '${PENDULUM_TRANSPORT}'. Choose usb or uart.")
endif()
# At any other rate, micro_ros_agent hangs the port up.
set(agent_bauds 9600 19200 38400 57600 115200 230400 460800 500000 576000 921600 1000000 1152000 1500000
                2000000 2500000 3000000 3500000 4000000)
if(NOT PENDULUM_BAUD IN_LIST agent_bauds)
  list(JOIN agent_bauds ", " choices)
  lack("PENDULUM_BAUD is '${PENDULUM_BAUD}', which micro_ros_agent cannot set. Choose from ${choices}.")
endif()
if(NOT PENDULUM_DOMAIN_ID MATCHES "^(0|[1-9][0-9]*)$" OR PENDULUM_DOMAIN_ID GREATER 232)
  lack("PENDULUM_DOMAIN_ID is '${PENDULUM_DOMAIN_ID}'. Give a whole number from 0 to 232.")
endif()
# micro-ROS has 60 characters for rt/NAMESPACE/encoder_state.
set(word "[A-Za-z_][A-Za-z0-9_]*")
string(LENGTH "${PENDULUM_NAMESPACE}" length)
if(NOT PENDULUM_NAMESPACE MATCHES "^/?(${word}(/${word})*)?$" OR length GREATER 40)
  lack("PENDULUM_NAMESPACE is '${PENDULUM_NAMESPACE}'. Give a ROS name of at most 40 characters, such as lab/left.")
endif()

# Headers are in include/PACKAGE/ or in include/PACKAGE/PACKAGE/, depending on how the library was built.
set(micro_ros_includes "${MICRO_ROS_PATH}/include")
file(GLOB packages RELATIVE "${MICRO_ROS_PATH}/include" "${MICRO_ROS_PATH}/include/*")
foreach(package IN LISTS packages)
  if(IS_DIRECTORY "${MICRO_ROS_PATH}/include/${package}/${package}")
    list(APPEND micro_ros_includes "${MICRO_ROS_PATH}/include/${package}")
  endif()
endforeach()
set(messages "${MICRO_ROS_PATH}/include/pendulum_msgs")
if(NOT EXISTS "${MICRO_ROS_PATH}/libmicroros.a")
  lack("The micro-ROS library is missing. Pass -DMICRO_ROS_PATH=FOLDER, where FOLDER holds libmicroros.a "
       "for Cortex-M0+ and its include/.")
elseif(NOT EXISTS "${messages}/msg/plan.h" AND NOT EXISTS "${messages}/pendulum_msgs/msg/plan.h")
  lack("The micro-ROS library in ${MICRO_ROS_PATH} was built without pendulum_msgs. "
       "Build it again with src/pendulum_msgs among its extra packages.")
endif()

find_program(PENDULUM pendulum HINTS "${firmware}/../.venv/bin")
if(NOT PENDULUM)
  lack("The pendulum command is missing. Run `./run --help` once, in the project's folder.")
elseif(RIG STREQUAL "")
  lack("No rig is chosen. Pass -DRIG=furuta, or -DRIG=/path/to/rig.yaml.")
else()
  # Later runs of CMake start in the build folder, so a relative path is resolved once, from the shell's.
  get_filename_component(rig_file "${RIG}" ABSOLUTE BASE_DIR "$ENV{PWD}")
  if(EXISTS "${rig_file}" AND NOT IS_DIRECTORY "${rig_file}")
    set(RIG "${rig_file}" CACHE STRING "A built-in rig's name, or the path of a rig file" FORCE)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${RIG}")
  endif()
  file(REMOVE "${CMAKE_BINARY_DIR}/rig_config.h")
  execute_process(
    COMMAND "${PENDULUM}" firmware "--rig=${RIG}" "--header=${CMAKE_BINARY_DIR}/rig_config.h"
    RESULT_VARIABLE status OUTPUT_VARIABLE summary ERROR_VARIABLE refusal
    OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_STRIP_TRAILING_WHITESPACE
  )
  if(status EQUAL 0)
    message(STATUS "${summary}")
  else()
    lack("${refusal}")
  endif()
endif()
