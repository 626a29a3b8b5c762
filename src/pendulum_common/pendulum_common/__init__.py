"""What knows no rig: errors, files, parameter schemas, the loop's messages and the nodes' base class."""
