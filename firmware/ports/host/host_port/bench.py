"""The emulators' bench, on the structures through which the desktop port reads and sets its pins."""

from host_port.pins import BRIDGE_FULL, STEP_SLICES, Outputs, Reading, Sample
from pendulum_description.parts import EncoderSection
from pendulum_description.rig import Rig
from pendulum_hardware.emulation import bench
from pendulum_sim.simulation_schema import simulation_schema


class Bench(bench.Bench):
    def __init__(self, rig: Rig, seed: int = 0) -> None:
        super().__init__(rig, simulation_schema(rig).resolve({"seed": seed}), STEP_SLICES)
        self._index_pulses = 0

    def sample(self) -> Sample:
        (pole_count, base_count), pole = self.counts(), self.plant.pole_encoder
        sample = Sample(switch_open=self.switch_open)
        sample.pole = self._reading(self.rig.pole_encoder, pole_count)
        sample.index = Reading(pole.index_pulses != self._index_pulses, pole.index_count)
        self._index_pulses = pole.index_pulses
        if self.rig.base_sensor:
            sample.base = self._reading(self.rig.base_sensor, base_count)
        return sample

    def _reading(self, section: EncoderSection, count: int) -> Reading:
        if section.sensor == "as5600":
            return Reading(not self.unplugged, count % section.counts_per_rev)
        return Reading(True, count)

    def play(self, outputs: Outputs) -> None:
        """One tick."""
        for steps in outputs.steps:
            self.advance(
                steps, (outputs.in1 - outputs.in2) / BRIDGE_FULL, outputs.driver_on, outputs.servo_us
            )
