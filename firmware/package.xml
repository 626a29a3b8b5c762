<?xml version="1.0"?>
<package format="3">
  <name>pendulum_firmware</name>
  <version>0.1.0</version>
  <description>The C sources of the boards' firmware.</description>
  <maintainer email="maintainers@users.noreply.pendulumlab.example">Pendulumlab maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
