# A home-built cart: a 12 V gearmotor with an encoder on its back pulls a belt along a drawer slide.
# The values are typical of such parts, and none is measured. Friction takes a fifth of the motor's force.
format_version: 1
name: hobby_cart
kind: cart
rate_hz: 200

pole:
  length: 0.4
  parts:
    - {name: tube, mass: 0.05, start: 0, end: 0.4}
    - {name: weight, mass: 0.02, start: 0.39, end: 0.39}
  viscous_friction: 1.0e-4
  coulomb_friction: 2.0e-4

cart:
  mass: 0.35
  belt_per_rev: 0.08  # a GT2 pulley with 40 teeth
  travel: 0.4
  viscous_friction: 2
  coulomb_friction: 3
  static_friction: 4

motor:  # at its own shaft, before the gears
  resistance: 5
  torque_constant: 0.011
  back_emf_constant: 0.011
  rotor_inertia: 6.0e-7
  gear_ratio: 9.7
  dead_zone: 0.5
  max_voltage: 12

pole_encoder:
  sensor: quadrature
  counts_per_rev: 2400

base_encoder:
  sensor: quadrature
  counts_per_rev: 48
  on_motor: true
