# Inside the boundary layer the law is linear, and s decays at the rate K / φ. Delay limits that rate.
# So keep K, which answers large errors, and widen the layer until K / φ is near the pole's own frequency.
for rate in (1.5, 1.2, 1.0, 2.0):
    answer = sliding(slope=rate * omega, reaching=100 * omega, boundary=100 / rate)
    if course.check(5, rig, answer):
        break
