"""The one part of `bags` that imports ROS, for the recorder and the player."""
