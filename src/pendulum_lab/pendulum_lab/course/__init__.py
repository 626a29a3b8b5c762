"""What the worksheets in course/ need beyond `pendulum_lab.api`. docs/course.md describes each name."""

from pendulum_lab.course.checks import check
from pendulum_lab.course.showing import live, plot
from pendulum_lab.course.student import counts, defaults, record_swing, student_rig

__all__ = ["check", "counts", "defaults", "live", "plot", "record_swing", "student_rig"]
