# The Raspberry Pi Pico's two images. `pendulum firmware --board pico` builds the serial one, and
# docs/micro-ros.md has the steps for the other.
cmake_minimum_required(VERSION 3.16)

set(PENDULUM_LINK micro-ros CACHE STRING "micro-ros or serial")
set(PICO_SDK_PATH "$ENV{PICO_SDK_PATH}" CACHE PATH "The Pico SDK, 2.1 or later")
option(PENDULUM_WERROR "Treat warnings in the firmware's own code as errors" OFF)

get_filename_component(firmware "${CMAKE_CURRENT_LIST_DIR}/../.." ABSOLUTE)
include(prerequisites.cmake)

include("${PICO_SDK_PATH}/pico_sdk_init.cmake")
project(pendulum_firmware C CXX ASM)
set(CMAKE_C_STANDARD 11)
pico_sdk_init()

add_executable(pendulum)
file(GLOB sources CONFIGURE_DEPENDS "${firmware}/core/*.c" board.c pins/*.c)
target_include_directories(pendulum PRIVATE . "${firmware}/core" "${firmware}/serial")
target_link_libraries(pendulum hardware_i2c hardware_pio hardware_pwm hardware_watchdog pico_stdlib)
# All of its bank: the tick comes on top of the main loop, and micro-ROS keeps buffers on the stack.
target_compile_definitions(pendulum PRIVATE PICO_STACK_SIZE=0x1000)

# The compiler's routines, not the boot ROM's, so that an emulator needs no copy of that ROM.
pico_set_float_implementation(pendulum compiler)
pico_set_double_implementation(pendulum compiler)
pico_set_mem_ops_implementation(pendulum compiler)
pico_set_bit_ops_implementation(pendulum compiler)

pico_enable_stdio_uart(pendulum 0)
if(uses_usb)
  list(APPEND sources usb.c)
  pico_enable_stdio_usb(pendulum 1)
endif()

include(${link_folder}/image.cmake)

target_sources(pendulum PRIVATE ${sources})
set(warnings -Wall -Wextra -Wshadow -Wdouble-promotion $<$<BOOL:${PENDULUM_WERROR}>:-Werror>)
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "${warnings}")
