# Both halves of the task are about limits, and both methods know the limits in advance.
# The planned swing-up uses all of the drive from the start, and MPC brakes early for the stops.
answer = {"controller": "mpc", "swing_up.method": "planned"}
