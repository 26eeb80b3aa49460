"""Simulated tests with known laws, and the report's assemblies. The growth is scipy's, not FLI's."""

import math
from dataclasses import replace
from functools import cache
from importlib.resources import files
from itertools import pairwise

import numpy as np
from scipy.integrate import quad

from fli_app.common.units import INCH
from fli_app.exchange.growth_tests.reader import growth_table
from fli_app.fracture.specimen_fits import FitOptions
from fli_app.records.lab import LabLog, LabTestKind, LoadBlock, LoadKind, Measurement
from fli_app.services.lab import file_logs, stored_tests
from fli_app.services.lab.assemblies import blank_assembly
from fli_app.services.lab.specimens import specimen_of
from fli_app.solver import grow, standard_calibration

EXAMPLES = files("fli_app.resources") / "examples" / "lab_assemblies.csv"
AS_THE_REPORT = (FitOptions(), FitOptions("bilinear"))


def paris(delta_k, _ratio=0):
    return 2e-9 * delta_k**3.2


def centre_crack(rate=paris, *, name="M-1", stress=12.0, ratio=0.1, lengths=None, noise=0.0, seed=0, **fields):
    """A 4 in wide M(T) specimen, read at even steps of its half length."""
    lengths = np.linspace(0.3, 1.4, 45) if lengths is None else lengths

    def per_inch(a):
        return 1 / rate(stress * (1 - ratio) * math.sqrt(math.pi * a / math.cos(math.pi * a / 4)), ratio)

    cycles = np.cumsum([0, *(quad(per_inch, a, b)[0] for a, b in pairwise(lengths))])
    read = lengths + np.random.default_rng(seed).normal(0, noise, len(lengths))
    readings = tuple(Measurement(round(n), (float(a),)) for n, a in zip(cycles, read, strict=True))
    base = LabLog(
        name, LabTestKind.CENTRE_CRACK, "Alloy", width=4.0, thickness=0.1, load=LoadKind.MAXIMUM_STRESS, simulated=True
    )
    return replace(base, **{"blocks": (LoadBlock(0, stress, ratio),), "readings": readings} | fields)


def specimen(*arguments, **options):
    return specimen_of(centre_crack(*arguments, **options))


def twin(name="T-1", stress=20.0, speeds=(1.0, 1.0), calibration=None, last=9000, step=250):
    """An assembly whose coupons grow so many times as fast as a calibration says."""
    coupons = (calibration or standard_calibration()).coupons
    readings = []
    for cycles in range(0, last + 1, step):
        grown = (float(grow(c, 0.4, stress, cycles * speed)) for c, speed in zip(coupons, speeds, strict=True))
        if any(lengths := tuple(round(a, 4) if a < 2.5 else None for a in grown)):
            readings.append(Measurement(cycles, lengths))
    blocks = (LoadBlock(0, stress, 0.1),)
    return replace(blank_assembly(), name=name, blocks=blocks, readings=tuple(readings), simulated=True)


def misread(log, seed, error):
    draw = np.random.default_rng(seed).uniform
    rows = (r._replace(lengths=tuple(a and a + draw(-error, error) for a in r.lengths)) for r in log.readings)
    return replace(log, readings=tuple(rows))


@cache
def published():
    """By letter."""
    return {log.name[-1]: log for log in file_logs.twin_logs(growth_table(EXAMPLES), None, "")[0]}


def stored(workspace, *logs):
    """Saves them, and gives them as they are read back."""
    ids = [stored_tests.save_test(workspace, None, log, "", INCH) for log in logs]
    by_id = {test.id: test for test in stored_tests.all_tests(workspace)}
    return [by_id[key] for key in ids]


def named(workspace, name):
    return next(test for test in stored_tests.all_tests(workspace) if test.log.name == name)
