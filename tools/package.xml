<?xml version="1.0"?>
<package format="3">
  <name>pendulum_kernels</name>
  <version>0.1.0</version>
  <description>The modules that run each tick, compiled with mypyc.</description>
  <maintainer email="maintainers@users.noreply.pendulumlab.example">Pendulumlab maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>python3-dev</buildtool_depend>
  <buildtool_depend>python3-mypy</buildtool_depend>
  <buildtool_depend>python3-setuptools</buildtool_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
