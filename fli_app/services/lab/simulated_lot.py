"""Sample data: a simulated lot of coupons, with its tests and a released calibration."""

from dataclasses import replace
from datetime import date, timedelta

from fli_app.common.units import INCH
from fli_app.fracture.specimen_fits import FitOptions
from fli_app.records.lab import LabLog, LoadBlock, Measurement
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import draft_calibration, releasing, stored_tests
from fli_app.services.lab.assemblies import USUAL_LOAD_RATIO, blank_assembly
from fli_app.solver.calibration import standard_calibration
from fli_app.solver.coupon_growth import grow

LOT = "SIM-L1"
# Each test's name, its stress range in ksi, and each coupon's growth rate over the standard calibration's.
_TESTS = (("SIM-T1", 16.5, (1.04, 1.02)), ("SIM-T2", 22.0, (0.97, 0.98)))
_FIRST_LENGTH = 0.4  # in, tip to tip
_LAST_LENGTH = 2.2  # in; a coupon is no longer read beyond this
_STEP_AT_REFERENCE_STRESS = 1000  # cycles between two readings at 16.5 ksi


def add_simulated_lot(workspace: Workspace, tested_on: date) -> str:
    """Add the simulated assemblies of the lot `LOT`, and release a calibration from them. Return its id."""
    test_ids = []
    for index, (name, stress_range, speeds) in enumerate(_TESTS):
        log = _simulate_assembly(name, stress_range, speeds, tested_on - timedelta(days=index))
        test_ids.append(stored_tests.save_test(workspace, None, log, reason="", units=INCH))
    tests = [test for test in stored_tests.all_tests(workspace) if test.id in test_ids]
    options = (FitOptions(), FitOptions("bilinear"))
    draft = draft_calibration.draft([test.log for test in tests], options, stored_tests.life_model_of(tests))
    standard = standard_calibration()
    details = releasing.ReleaseDetails(
        name=f"{LOT} (simulated)",
        lot=LOT,
        standard_tip_to_tip=standard.standard_tip_to_tip,
        precrack_stress=standard.precrack_stress,
        scatter=draft.calibration.scatter,
    )
    return releasing.release(workspace, tests, draft, details, reason="Sample data", units=INCH)


def _simulate_assembly(name: str, stress_range: float, speeds: tuple[float, float], tested_on: date) -> LabLog:
    """Simulate a test whose coupons grow at these multiples of the standard calibration's rates."""
    coupons = standard_calibration().coupons
    step = int(round(_STEP_AT_REFERENCE_STRESS * (16.5 / stress_range) ** 3.5, -1))
    readings: list[Measurement] = []
    while True:
        cycles = len(readings) * step
        true_lengths = [
            float(grow(coupon, _FIRST_LENGTH, stress_range, cycles * speed))
            for coupon, speed in zip(coupons, speeds, strict=True)
        ]
        lengths = tuple(round(length, 3) if length < _LAST_LENGTH else None for length in true_lengths)
        if not any(lengths):
            break
        readings.append(Measurement(cycles, lengths))
    return replace(
        blank_assembly(),
        name=name,
        lot=LOT,
        blocks=(LoadBlock(0, stress_range, USUAL_LOAD_RATIO),),
        readings=tuple(readings),
        simulated=True,
        tested_on=tested_on,
        machine="Simulated frame",
        load_cell="SIM-LC1",
        frequency=10.0,
        temperature=22.0,
    )
