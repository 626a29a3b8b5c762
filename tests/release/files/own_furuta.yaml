# A rotary pendulum with a pole of parts, and an encoder on the arm.
format_version: 1
name: own_furuta
kind: furuta
rate_hz: 250
gravity: 9.80
fallen_angle_deg: 35
pole:
  length: 0.16
  parts:
    - {name: rod, mass: 0.008, start: 0, end: 0.16}
    - {name: weight, mass: 0.006, start: 0.15, end: 0.15}
  viscous_friction: 1.0e-5
  coulomb_friction: 8.0e-6
  drag: 2.0e-7
arm:
  length: 0.17
  parts:
    - {name: arm, mass: 0.06, start: 0, end: 0.17}
  viscous_friction: 1.0e-3
  travel_deg: 100
  max_speed_steps_s: 24000
  max_acceleration_steps_s2: 40000
  holding_torque: 0.45
  no_load_speed_steps_s: 60000
stepper: {steps_per_rev: 3200, direction: -1}
pole_encoder: {sensor: as5600, counts_per_rev: 4096, direction: -1, zero_count: 1234, noise_counts: 0.4}
base_encoder: {sensor: quadrature, counts_per_rev: 4000, direction: 1, zero_count: 0}
tuning:
  lqr: {q_base_position: 1, q_pole_angle: 40, q_base_velocity: 0.1, q_pole_rate: 4, r: 1}
  pole_placement.omega: 13
