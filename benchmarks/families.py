"""A seeded family of hobby-sized rigs, none of them tuned. Each run takes minutes.

.venv/bin/python benchmarks/families.py swing-up [COUNT [FIRST]]     up within 20 s, and takes a tap
.venv/bin/python benchmarks/families.py calibrate [COUNT [FIRST]]    from a rough file, on realistic plants
"""

import contextlib
import io
import sys
import tempfile
from pathlib import Path

from joblib import Parallel, delayed

from pendulum_common.errors import InputError
from pendulum_description.rig import Rig, load_rig, parse_rig
from pendulum_lab.running.lab_setup import prepare_for
from pendulum_lab.tuning.calibrating import Agreeing, Outputs, calibrate, simulated_line
from pendulum_lab.tuning.scoring import swing_up_s

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from rig_family import family_rig, rough_text

REALISTIC = {"plant.realistic": True}


def comes_up(true: Rig, believed: Rig, plant: dict[str, bool]) -> bool:
    setup = prepare_for(true, {}, design_rig=believed)
    return swing_up_s(setup, {}, [plant]) <= 20


def swing_up(seed: int) -> dict[str, bool]:
    rig = family_rig(seed)
    found = {"ideal": comes_up(rig, rig, {}), "realistic": comes_up(rig, rig, REALISTIC)}
    if not all(found.values()):
        print(rig.name, found, flush=True)
    return found


def calibration(seed: int) -> dict[str, bool]:
    true = family_rig(seed)
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        outputs = Outputs(*(Path(folder, name) for name in ("rig.yaml", "bag", "report.html")))
        try:
            rough = parse_rig(rough_text(true.text, seed))
            line = simulated_line(true, rough, REALISTIC | {"seed": seed})
            data = calibrate(line, rough, Agreeing(), outputs, ["lqr"]).data
        except InputError as error:
            data = {"cause": str(error)}
        if data["cause"]:
            print(true.name, data["cause"], flush=True)
            return {}
        written = load_rig(str(outputs.rig_file))
    fitted, pole = written.pole_equation(), true.pole_equation()
    errors = fitted.gravity / pole.gravity - 1, fitted.coupling / pole.coupling - 1
    is_up = comes_up(true, written, REALISTIC)
    print(
        f"{true.name}: {data['rig_time_s']:.0f} s, A {errors[0]:+.2%}, B {errors[1]:+.2%}, up {is_up}",
        flush=True,
    )
    return {
        "under 2 min": data["rig_time_s"] < 120,
        "A within 2%": abs(errors[0]) < 0.02,
        "B within 5%": abs(errors[1]) < 0.05,
        "up, and takes a tap": is_up,
    }


def main(name: str, count: str = "100", first: str = "0") -> None:
    trial = {"swing-up": swing_up, "calibrate": calibration}[name]
    results = Parallel(n_jobs=-1)(delayed(trial)(int(first) + index) for index in range(int(count)))
    for check in max(results, key=len):
        print(f"{check}: {sum(result.get(check, False) for result in results)} of {count}")


if __name__ == "__main__":
    main(*sys.argv[1:])
