# The cart of the University of Michigan's "Control Tutorials for MATLAB and Simulink". The input is the force.
# Units are SI unless a key names another. "assumed" marks a value that is in no source.
format_version: 1
name: ctms
kind: cart
rate_hz: 100  # assumed
gravity: 9.8

pole:
  length: 0.6  # assumed
  mass: 0.2
  centre_of_mass: 0.3
  inertia: 0.006

cart:
  mass: 0.5
  travel: 1  # assumed
  viscous_friction: 0.1

ideal_drive:
  limit: 20  # assumed
  direction: 1

pole_encoder:
  sensor: quadrature
  counts_per_rev: 4096  # assumed
  direction: 1
  zero_count: 0

base_encoder:
  sensor: quadrature
  counts_per_rev: 4096  # assumed
  travel_per_rev: 0.1024  # assumed: 25 µm a count
  direction: 1
  zero_count: 0

# Defaults for the controller's parameters on this rig.
tuning:
  lqr: {q_base_position: 5000, q_pole_angle: 100, q_base_velocity: 0, q_pole_rate: 0, r: 1}
