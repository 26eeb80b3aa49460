"""Simulated tests of compact tension specimens."""

import random

import numpy as np

from fli_app.common.units import METRIC
from fli_app.fracture.constant_amplitude import ConstantAmplitudeCrack
from fli_app.fracture.laws import Paris
from fli_app.fracture.through_cracks import CompactTension
from fli_app.records.lab import LabLog, LabTest, LabTestKind, LoadBlock, Measurement
from fli_app.store import lab
from fli_app.store.transaction import Transaction

_LOAD_RATIO_OF_SPECIMEN = {"SIM-CT1": 0.1, "SIM-CT2": 0.1, "SIM-CT3": 0.5, "SIM-CT4": 0.5}
# The specimens have the size and load of Chen and Choi's 2014-T6 specimens, and the constants of their Table 4.
_SPECIMEN_WIDTH = 4.0  # in
_SPECIMEN_THICKNESS = 0.375  # in
_SPECIMEN_MAXIMUM_FORCE = 1.2  # kips
_METRIC_COEFFICIENT = 3.99e-11  # C in da/dN = C ΔK^n / (1 − R)^m, in metric units
_RATE_EXPONENT = 3.61  # n
_LOAD_RATIO_EXPONENT = 0.377  # m
# The scatter that the simulation adds, as standard deviations.
_LOG_COEFFICIENT_SCATTER = 0.06  # of ln C, between specimens
_READING_SCATTER = 0.002  # in


def add_specimens(store: Transaction, change_id: str) -> None:
    for name, load_ratio in _LOAD_RATIO_OF_SPECIMEN.items():
        lab.save(store, change_id, LabTest(_simulate_specimen(name, load_ratio)), heads=())


def _simulate_specimen(name: str, load_ratio: float) -> LabLog:
    """Simulate the log of a compact tension test under one load. The name seeds its scatter."""
    generator = random.Random(name)
    geometry = CompactTension(_SPECIMEN_WIDTH, _SPECIMEN_THICKNESS)
    metric_coefficient = _METRIC_COEFFICIENT / (1 - load_ratio) ** _LOAD_RATIO_EXPONENT
    coefficient = metric_coefficient * METRIC.intensity.per_internal**_RATE_EXPONENT / METRIC.rate.per_internal
    law = Paris(coefficient * generator.lognormvariate(0, _LOG_COEFFICIENT_SCATTER), _RATE_EXPONENT)
    crack = ConstantAmplitudeCrack(law, geometry, geometry.gross_stress(_SPECIMEN_MAXIMUM_FORCE), load_ratio)

    true_lengths = np.linspace(1.1, 2.6, num=26, dtype=np.float64)  # a, in inches
    true_cycles = crack.cycles(true_lengths[0], true_lengths)
    readings = []
    for cycles, true_length in zip(true_cycles.tolist(), true_lengths.tolist(), strict=True):
        measured_length = round(true_length + generator.gauss(0, _READING_SCATTER), 3)
        readings.append(Measurement(cycles=int(round(cycles, -1)), lengths=(measured_length,)))
    return LabLog(
        name,
        LabTestKind.COMPACT,
        material="2014-T6",
        width=geometry.width,
        thickness=geometry.thickness,
        yield_strengths=(60.0,),
        blocks=(LoadBlock(0, _SPECIMEN_MAXIMUM_FORCE, load_ratio),),
        readings=tuple(readings),
        simulated=True,
    )
