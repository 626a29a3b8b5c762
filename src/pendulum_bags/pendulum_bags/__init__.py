"""Writing and reading rosbag2 bags, without ROS. `recording.read_recording` gives a bag as columns."""
