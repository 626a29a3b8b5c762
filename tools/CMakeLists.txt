# Under colcon, this package holds the compiled kernels. Without them everything works, but more slowly.
cmake_minimum_required(VERSION 3.16)
project(pendulum_kernels NONE)
find_package(ament_cmake REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

set(staged ${CMAKE_CURRENT_BINARY_DIR}/staged)
file(MAKE_DIRECTORY ${staged})
add_custom_target(kernels ALL
  COMMAND ${Python3_EXECUTABLE} -B -m tools.for_colcon ${staged}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/..
  VERBATIM)

install(DIRECTORY ${staged}/ DESTINATION lib/${PROJECT_NAME})
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/kernels.dsv "prepend-non-duplicate;PYTHONPATH;lib/${PROJECT_NAME}\n")
ament_environment_hooks(${CMAKE_CURRENT_BINARY_DIR}/kernels.dsv)

ament_package()
