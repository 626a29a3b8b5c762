# Checks the options, and finds what the user must have installed. Every fault is reported, not only the first.

function(lack)
  string(CONCAT text ${ARGV})
  set(lacking "${lacking}  * ${text}\n" PARENT_SCOPE)
endfunction()

set(uses_usb ON)
if(PENDULUM_LINK STREQUAL "micro-ros")
  set(link_folder micro_ros)
  include(micro_ros/options.cmake)
elseif(PENDULUM_LINK STREQUAL "serial")
  set(link_folder serial)
  # Or the SDK would download it. `pendulum firmware` makes the .uf2 itself.
  set(PICO_NO_PICOTOOL 1)
else()
  lack("PENDULUM_LINK is '${PENDULUM_LINK}'. Choose micro-ros or serial.")
endif()

if(NOT PICO_SDK_PATH AND EXISTS /usr/src/pico-sdk)
  set(PICO_SDK_PATH /usr/src/pico-sdk CACHE PATH "" FORCE)
endif()
if(NOT EXISTS "${PICO_SDK_PATH}/pico_sdk_version.cmake")
  lack("The Pico SDK is missing. Install it (Debian 13: pico-sdk-source), or set PICO_SDK_PATH to its folder.")
else()
  include("${PICO_SDK_PATH}/pico_sdk_version.cmake")
  if("${PICO_SDK_VERSION_MAJOR}.${PICO_SDK_VERSION_MINOR}" VERSION_LESS 2.1)
    lack("The Pico SDK in ${PICO_SDK_PATH} is ${PICO_SDK_VERSION_STRING}. Install 2.1 or later.")
  endif()
  if(uses_usb AND NOT PICO_TINYUSB_PATH AND NOT DEFINED ENV{PICO_TINYUSB_PATH}
     AND NOT EXISTS "${PICO_SDK_PATH}/lib/tinyusb/src")
    lack("The Pico SDK has no TinyUSB. Run `git submodule update --init lib/tinyusb` in ${PICO_SDK_PATH}.")
  endif()
endif()

find_program(ARM_GCC arm-none-eabi-gcc HINTS "${PICO_TOOLCHAIN_PATH}" ENV PICO_TOOLCHAIN_PATH PATH_SUFFIXES bin)
if(NOT ARM_GCC)
  lack("arm-none-eabi-gcc is missing. Install gcc-arm-none-eabi and libstdc++-arm-none-eabi-newlib.")
endif()

if(lacking)
  message(FATAL_ERROR "The firmware cannot be built yet:\n${lacking}")
endif()
