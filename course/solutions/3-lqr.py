# Weight what the specification names, and raise the weight no further than is needed, since it costs margin.
names = [name for name in ("base_position", "integral") if name in states] or ["pole_angle"]
for share in (0.7, 0.5, 0.35, 0.25, 0.15, 0.1):
    answer = weights(**dict.fromkeys(names, share))
    if course.check(3, rig, answer):
        break
