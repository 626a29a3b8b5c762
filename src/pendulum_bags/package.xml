<?xml version="1.0"?>
<package format="3">
  <name>pendulum_bags</name>
  <version>0.1.0</version>
  <description>Writing, reading and exporting bags; the recorder and the player.</description>
  <maintainer email="maintainers@users.noreply.pendulumlab.example">Pendulumlab maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>python3-setuptools</buildtool_depend>
  <exec_depend>mcap-ros2-support</exec_depend> <!-- for mcap and lz4 -->
  <exec_depend>pendulum_common</exec_depend>
  <exec_depend>pendulum_control</exec_depend>
  <exec_depend>pendulum_description</exec_depend>
  <exec_depend>pendulum_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-rosbags-pip</exec_depend> <!-- for rosbags and zstandard -->
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>std_srvs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
