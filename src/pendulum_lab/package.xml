<?xml version="1.0"?>
<package format="3">
  <name>pendulum_lab</name>
  <version>0.1.0</version>
  <description>The pendulum command and the Python API: runs, replay, experiments, reports and the live page.</description>
  <maintainer email="maintainers@users.noreply.pendulumlab.example">Pendulumlab maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>python3-setuptools</buildtool_depend>
  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>pendulum_bags</exec_depend>
  <exec_depend>pendulum_common</exec_depend>
  <exec_depend>pendulum_control</exec_depend>
  <exec_depend>pendulum_description</exec_depend>
  <exec_depend>pendulum_hardware</exec_depend>
  <exec_depend>pendulum_identification</exec_depend>
  <exec_depend>pendulum_msgs</exec_depend>
  <exec_depend>pendulum_sim</exec_depend>
  <exec_depend>python3-aiohttp</exec_depend>
  <exec_depend>python3-joblib</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pil</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-transforms3d</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
