"""use_sim_time on real nodes: stamps follow /clock, and nothing waits for it."""

from diagnostic_msgs.msg import DiagnosticStatus
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState

from pendulum_common.ros.topics import DIAGNOSTICS, STATUS, Topic
from pendulum_lab.running.lab_setup import prepare
from pendulum_lab.running.nodes import simulated_lab
from support import Bench, until


def test_stamps_follow_the_clock_and_a_stopped_clock_stalls_neither_the_loop_nor_a_timeout():
    setup = prepare({"use_sim_time": True, "lockstep": True})
    with Bench() as bench:
        specs = {spec.name: spec.parameters for spec in simulated_lab(setup, tapper=False)}
        assert all(parameters["use_sim_time"] for parameters in specs.values())
        # Here the test owns the clock.
        specs["simulation"] = {"lockstep": True}
        nodes = {name: bench.start(name, parameters) for name, parameters in specs.items()}
        joints = bench.inbox(Topic("joint_states", JointState, 1))
        statuses, reports = bench.inbox(STATUS), bench.inbox(DIAGNOSTICS)
        clock, time = bench.node.create_publisher(Clock, "/clock", 1), Clock()
        time.clock.sec = 1234

        def is_stamped_with_it():
            clock.publish(time)
            return (message := joints.take()) and message.header.stamp.sec == 1234

        until(is_stamped_with_it, "a stamp from /clock")
        tick = bench.message(statuses).tick
        assert bench.message(statuses, lambda status: status.tick > tick + 400).phase == "balance"
        assert bench.trigger("stop").success
        nodes["simulation"].end()

        def is_stale_at_that_time():
            # The controller may have found the clock's publisher later than `joints` did.
            clock.publish(time)
            report = reports.take()
            return report and (report.status[0].level, report.header.stamp.sec) == (
                DiagnosticStatus.STALE,
                1234,
            )

        until(is_stale_at_that_time, "a timeout under the stopped clock")
        assert bench.set("joints", "use_sim_time", False).successful
        bench.start("simulation", {"lockstep": True})
        bench.message(joints, lambda message: message.header.stamp.sec > 10**9, "a stamp by the wall clock")
