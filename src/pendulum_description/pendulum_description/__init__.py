"""What a rig is: its file, its equations of motion and its URDF."""
