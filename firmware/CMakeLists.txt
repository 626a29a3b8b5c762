# Under colcon the sources are only installed. `pendulum firmware` compiles them for a board.
cmake_minimum_required(VERSION 3.16)
project(pendulum_firmware NONE)

find_package(ament_cmake REQUIRED)

install(DIRECTORY ./ DESTINATION share/${PROJECT_NAME}
  REGEX "/(tests|ports/host|__pycache__|node_modules)$" EXCLUDE
  PATTERN package.xml EXCLUDE)

ament_package()
