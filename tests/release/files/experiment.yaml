format_version: 1
description: Every key of an experiment file.
trials: 2
duration_s: 2
align_s: 0.5
rest_s: 1
settings:
  rig: own_cart.yaml
  seed: 5
  link: {delay_ms: 10}
events:
  - {at_s: 0.5, tap_deg_s: 15, tap_sd_deg_s: 2}
conditions:
  - name: plain
    panel: balance
  - name: moved
    panel: balance
    settings: {controller: pole_placement}
    events:
      - {at_s: 1, reference: 0.05, set: {move.speed: 0.05}}
  - name: free swing
    may_fall: true
    settings: {start: hanging, start_enabled: false}
