<?xml version="1.0"?>
<package format="3">
  <name>pendulum_bringup</name>
  <version>0.1.0</version>
  <description>Launch files, parameters and layouts of the inverted-pendulum lab.</description>
  <maintainer email="maintainers@users.noreply.pendulumlab.example">Pendulumlab maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>pendulum_bags</exec_depend>
  <exec_depend>pendulum_common</exec_depend>
  <exec_depend>pendulum_control</exec_depend>
  <exec_depend>pendulum_description</exec_depend>
  <exec_depend>pendulum_hardware</exec_depend>
  <exec_depend>pendulum_lab</exec_depend>
  <exec_depend>pendulum_sim</exec_depend>
  <exec_depend>robot_state_publisher</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>rqt_gui</exec_depend>
  <exec_depend>rqt_plot</exec_depend>
  <exec_depend>rqt_reconfigure</exec_depend>
  <exec_depend>rviz2</exec_depend>
  <!-- A real rig also needs micro_ros_agent, which has no rosdep key. -->

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
