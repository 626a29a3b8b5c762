# A cart with only the keys that it needs, and no tuning.
format_version: 1
name: own_cart
kind: cart
rate_hz: 100
pole: {length: 0.45, mass: 0.09, centre_of_mass: 0.26, inertia: 1.7e-3}
cart: {mass: 0.35, belt_per_rev: 0.04, travel: 0.4, max_speed: 0.9, max_acceleration: 12}
stepper: {steps_per_rev: 1600}
pole_encoder: {sensor: quadrature, counts_per_rev: 2400}
