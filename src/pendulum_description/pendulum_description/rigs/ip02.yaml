# Quanser's IP02 cart with the long pendulum and no extra weight, from the parameters of its manuals.
# Units are SI unless a key names another. "assumed" marks a value that is in no source.
format_version: 1
name: ip02
kind: cart
rate_hz: 500  # assumed

pole:
  length: 0.6413
  mass: 0.230
  centre_of_mass: 0.3302
  inertia: 7.88e-3
  viscous_friction: 0.0024

cart:
  mass: 0.57
  pinion_radius: 6.35e-3
  travel: 0.407
  viscous_friction: 4.3

motor:
  resistance: 2.6
  torque_constant: 0.00767
  back_emf_constant: 0.00767
  rotor_inertia: 3.9e-7
  gear_ratio: 3.71
  max_voltage: 10  # assumed
  direction: 1

pole_encoder:
  sensor: quadrature
  counts_per_rev: 4096
  direction: 1
  zero_count: 0

base_encoder:
  sensor: quadrature
  counts_per_rev: 4096
  travel_per_rev: 0.09317786  # a wheel of its own: 22.7485 µm a count
  direction: 1
  zero_count: 0

# Defaults for the controller's parameters on this rig.
tuning:
  lqr: {q_base_position: 35, q_pole_angle: 350, q_base_velocity: 0.1, q_pole_rate: 0.1, r: 0.02}
