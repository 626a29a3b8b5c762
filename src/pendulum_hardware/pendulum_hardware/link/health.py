"""What a session's counters say of the link."""

from collections.abc import Mapping


def worry(counts: Mapping[str, int]) -> str:
    """A sentence, or nothing if all is well."""
    if damaged := counts["bad_frames"] + counts["board_bad_frames"]:
        return (
            f"The link dropped {damaged} damaged frame{'s' * (damaged > 1)}. If that goes on, use a shorter "
            "USB cable, away from the motor's wires."
        )
    if counts["late_ticks"]:
        return f"The board was late for {counts['late_ticks']} of its ticks. Lower rate_hz, or the top speed."
    return ""
