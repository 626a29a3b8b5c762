# Quanser's QUBE-Servo 2 with its pendulum, from the parameters of its course material.
# Units are SI unless a key names another. "assumed" marks a value that is in no source.
format_version: 1
name: qube_servo2
kind: furuta
rate_hz: 500  # assumed

pole:
  length: 0.129
  parts:
    - {name: rod, mass: 0.024, start: 0, end: 0.129}

# Published scripts disagree on friction, so there is none here but the motor's back-EMF.
arm:
  length: 0.085
  inertia: 5.7198e-5  # with the rotor
  travel_deg: 135  # assumed

motor:
  resistance: 8.4
  torque_constant: 0.042
  back_emf_constant: 0.042
  max_voltage: 10
  direction: 1

pole_encoder:
  sensor: quadrature
  counts_per_rev: 2048
  direction: 1
  zero_count: 0

base_encoder:
  sensor: quadrature
  counts_per_rev: 2048
  direction: 1
  zero_count: 0

# Defaults for the controller's parameters on this rig.
tuning:
  lqr: {q_base_position: 1, q_pole_angle: 1, q_base_velocity: 1, q_pole_rate: 1, r: 1}
