"""A fit of many simulated specimens, against the few lines of numpy that give only C and n."""

import subprocess
import sys
from dataclasses import replace

import numpy as np

from fli_app.fracture.specimen_fits import FitOptions, fit_specimens
from tests.benchmarks.timing import medians
from tests.support.lab_logs import specimen

CASE = """kind = "rate-fit"
data = "data.csv"
geometry = {type = "centre-crack", width = "4 in"}
loading = {max = "12 ksi", R = 0.1}
"""
BARE = """
import sys, numpy as np
_, cycles, a = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1).T
grown = np.diff(cycles) > 0
middle = (a[1:] + a[:-1])[grown] / 2
delta_k = 10.8 * np.sqrt(np.pi * middle / np.cos(np.pi * middle / 4))
print(np.polyfit(np.log(delta_k), np.log(np.diff(a)[grown] / np.diff(cycles)[grown]), 1))
"""


def main(folder):
    one, draw = specimen(lengths=np.linspace(0.3, 1.4, 160)), np.random.default_rng(0)
    (folder / "case.toml").write_text(CASE)
    for count in (34, 340, 3400):
        made = [replace(one, lengths=one.lengths + draw.normal(0, 0.0005, 160)) for _ in range(count)]
        rows = np.concatenate([np.column_stack([np.full(160, n), s.cycles, s.lengths]) for n, s in enumerate(made)])
        np.savetxt(folder / "data.csv", rows, "%d,%d,%.5f", header="specimen,cycles,a (in)", comments="")
        whole, bare, paris, bilinear = medians(
            lambda: subprocess.check_output([sys.executable, "-m", "fli_app", "run", folder / "case.toml", "--json"]),
            lambda: subprocess.check_output([sys.executable, "-c", BARE, folder / "data.csv"]),
            lambda made=made: fit_specimens(made, FitOptions()),
            lambda made=made: fit_specimens(made, FitOptions("bilinear")),
            repeats=3,
        )
        print(
            f"Fitting {len(rows):,} readings: fli run {whole:.2f} s, {whole / bare:.1f} times numpy's {bare:.2f} s; "
            f"the fit alone {paris * 1e3:.0f} ms, bilinear {bilinear * 1e3:.0f} ms"
        )
