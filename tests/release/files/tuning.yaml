# A controller's tuning. Load it with one of:
#   pendulum run --params FILE
#   ros2 launch pendulum_bringup sim.launch.py params:=FILE
#   ros2 param load /controller FILE
/**:
  ros__parameters:
    rig: furuta
    move.speed: 0.20944
    move.acceleration: 1.0472
    move.gate_deg: 5.0
    move.gate_deg_s: 80.0
    lqr.r: 0.7
    lqr.q_base_position: 2.0
    lqr.q_pole_angle: 50.0
    lqr.q_base_velocity: 0.05
    lqr.q_pole_rate: 5.0
    lqr.q_tracked_velocity: 6.0
    bryson.max_base_position: 0.7
    bryson.max_pole_angle: 0.1
    bryson.max_base_velocity: 1.4
    bryson.max_pole_rate: 1.0
    bryson.max_input: 7.9
    pole_placement.omega: 13.0
    pole_placement.zeta: 0.8
    pole_placement.slow_omega: 1.0
    pole_placement.slow_zeta: 1.0
    smc.lambda: 14.0
    smc.reaching_deg_s2: 800.0
    smc.boundary_deg_s: 50.0
    smc.max_angle_deg: 25.0
    smc.outer_omega: 1.0
    smc.outer_zeta: 0.8
    smc.base_scale: 1.0
    smc.gate_deg: 5.0
    smc.gate_deg_s: 150.0
    pd.omega: 15.0
    pd.zeta: 0.8
    pd.outer_omega: 1.0
    pd.outer_zeta: 0.8
    manual.k_base_position: -2.264
    manual.k_pole_angle: -198.0
    manual.k_base_velocity: -4.797
    manual.k_pole_rate: -17.42
    integral.gain: 0.0
    kalman.angle_noise_counts: 1.5
    kalman.rate_noise: 0.2
    kalman.bias_drift: 0.00375
    luenberger.q_pole_angle: 1000.0
    luenberger.q_pole_rate: 1000000.0
    derivative.cutoff: 450.0
    swing_up.enabled: true
    swing_up.effort: 20.0
    swing_up.gain: 10.0
    swing_up.catch_deg: 15.0
    swing_up.centring: 4.0
    plan.horizon: 32
    release_when_stopped: false
    mode: position
    lqr.weights: direct
    estimator: kalman
    controller: pole_placement
