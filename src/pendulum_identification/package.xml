<?xml version="1.0"?>
<package format="3">
  <name>pendulum_identification</name>
  <version>0.1.0</version>
  <description>From a recording of a pendulum to its model.</description>
  <maintainer email="maintainers@users.noreply.pendulumlab.example">Pendulumlab maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>python3-setuptools</buildtool_depend>
  <exec_depend>pendulum_bags</exec_depend>
  <exec_depend>pendulum_common</exec_depend>
  <exec_depend>pendulum_description</exec_depend>
  <exec_depend>pendulum_sim</exec_depend>
  <exec_depend>python3-h5py</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-openpyxl</exec_depend>
  <exec_depend>python3-scipy</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
