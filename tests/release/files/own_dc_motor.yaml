# A pole on a DC motor that is wired the other way.
format_version: 1
name: own_dc_motor
kind: dc_motor
rate_hz: 400
fallen_angle_deg: 60
pole:
  length: 0.25
  parts:
    - {name: rod, mass: 0.15, start: 0, end: 0.25}
  viscous_friction: 0.004
  coulomb_friction: 0.001
motor:
  torque_constant: 0.1
  back_emf_constant: 0.11
  resistance: 3
  rotor_inertia: 2.0e-5
  dead_zone: 0.6
  max_voltage: 12
  direction: -1
pole_encoder: {sensor: quadrature, counts_per_rev: 2000, zero_count: 17, index_pulse: true}
tuning:
  lqr: {q_pole_angle: 2000, q_pole_rate: 20, r: 0.2}
  integral: {gain: 40}
