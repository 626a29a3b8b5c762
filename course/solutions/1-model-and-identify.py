# A wide swing is slower than a small one, so fit the whole nonlinear equation instead of timing a period.
fit = identify(swing)
omega, viscous = fit.natural_frequency_rad_s.value, fit.viscous_per_s.value
# Upright, gravity changes its sign: s² + b s − ω₀² = 0.
answer = {
    "natural_frequency_rad_s": omega,
    "unstable_eigenvalue_per_s": max(np.roots([1, viscous, -(omega**2)])),
}
