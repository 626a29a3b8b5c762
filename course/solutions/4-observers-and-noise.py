# An observer has the model to go by, so it can be far slower than a derivative without lagging the input.
# Slow it down until the input is calm. If it is too slow, it notices the tap too late.
for speed in (6, 4, 3, 2, 1.4, 1):
    answer = observer(speed * omega)
    if course.check(4, rig, answer):
        break
