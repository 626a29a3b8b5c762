# The pole falls at about ω₀. Mirroring that eigenvalue costs little input, and so leaves much delay margin.
# The base's pair must be well below it, because the base can be moved only by first leaning the pole.
answer = gains_for(pair(1.1 * omega, 0.85), pair(0.21 * omega, 0.85))
