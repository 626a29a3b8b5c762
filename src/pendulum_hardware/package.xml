<?xml version="1.0"?>
<package format="3">
  <name>pendulum_hardware</name>
  <version>0.1.0</version>
  <description>A real rig, from the computer's side.</description>
  <maintainer email="maintainers@users.noreply.pendulumlab.example">Pendulumlab maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>python3-setuptools</buildtool_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>pendulum_bags</exec_depend>
  <exec_depend>pendulum_common</exec_depend>
  <exec_depend>pendulum_control</exec_depend>
  <exec_depend>pendulum_identification</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>pendulum_description</exec_depend>
  <exec_depend>pendulum_firmware</exec_depend>
  <exec_depend>pendulum_sim</exec_depend>
  <exec_depend>python3-serial</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>std_srvs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
