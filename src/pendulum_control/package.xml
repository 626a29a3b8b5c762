<?xml version="1.0"?>
<package format="3">
  <name>pendulum_control</name>
  <version>0.1.0</version>
  <description>Estimators, control laws and the controller node of an inverted pendulum.</description>
  <maintainer email="maintainers@users.noreply.pendulumlab.example">Pendulumlab maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>python3-setuptools</buildtool_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>pendulum_common</exec_depend>
  <exec_depend>pendulum_description</exec_depend>
  <exec_depend>pendulum_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>std_srvs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
