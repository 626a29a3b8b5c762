"""Keeps every ROS process of the tests on loopback, in a domain of this test run's own."""

import importlib.util
import os
from importlib.resources import files

import pytest
from hypothesis import settings

os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ.pop("ROS_STATIC_PEERS", None)
os.environ["ROS_DOMAIN_ID"] = str(20 + os.getpid() % 80)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _fast_dds_profile(tmp_path_factory):
    """Tests kill nodes, which Fast DDS's shared memory takes badly.

    Tests also hold several participants in one process. With delivery inside the process, one's threads
    use raw pointers to another's writers, also while that one is being deleted.

    Fast DDS reads its profile once in a process, so the nodes that tests start keep their own.
    """
    if importlib.util.find_spec("rclpy") is None:
        return
    import rclpy

    ours = (files("pendulum_common") / "ros" / "receive_by_udp.xml").read_text()
    apart = "<library_settings><intraprocess_delivery>OFF</intraprocess_delivery></library_settings>"
    profile = tmp_path_factory.mktemp("fast_dds") / "profile.xml"
    profile.write_text(ours.replace("</profiles>", f"{apart}</profiles>"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FASTRTPS_DEFAULT_PROFILES_FILE", str(profile))
        context = rclpy.Context()
        rclpy.init(context=context, signal_handler_options=rclpy.SignalHandlerOptions.NO)
        rclpy.create_node("test", context=context).destroy_node()
        context.try_shutdown()


@pytest.fixture(autouse=True)
def _no_laws_left_over(monkeypatch):
    """`--controller law.py` adds to this variable, which would carry over to the next test."""
    monkeypatch.setenv("PENDULUM_LAWS", "")
