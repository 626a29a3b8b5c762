"""What every node shares. Nothing outside this folder and the `*_node` modules imports ROS."""
