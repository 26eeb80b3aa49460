"""`fli merge` as a whole process, against `fli import` of the same rows. The laptops differ in several ways."""

import csv
import os
import shutil

from tests.benchmarks.importing import fli, write_file

ROWS = int(os.environ.get("FLI_BENCHMARK_ROWS", "400000"))
ROWS_PER_BRIDGE = 40
FIGURES = "{:.1f} s, {:.1f} s of the processor, {} MB"


def write_variant(source, path, *, shortened_every=0, in_mm=False):
    """The same file in mm, or without the last reading of every so many bridges."""
    with source.open(newline="") as original, path.open("w", newline="") as file:
        rows, writer = csv.reader(original), csv.writer(file)
        writer.writerow([title.replace("(in)", "(mm)") if in_mm else title for title in next(rows)])
        for number, row in enumerate(rows, start=1):
            if in_mm:
                row[3:5] = [length and f"{25.4 * float(length):.2f}" for length in row[3:5]]
            if not shortened_every or number % (ROWS_PER_BRIDGE * shortened_every):
                writer.writerow(row)


def measured(database, *arguments):
    """Seconds by the clock, seconds of the processor, and peak MB."""
    before = os.times()
    seconds, peak = fli(database, *arguments)
    after = os.times()
    processor = after.children_user + after.children_system - before.children_user - before.children_system
    return seconds, processor, peak


def main(folder):
    write_file(source := folder / "merging.csv", ROWS)
    of_import = measured(theirs := folder / "theirs.db", "import", source)
    print(f"importing {ROWS:,} rows:", FIGURES.format(*of_import), flush=True)

    def measure(what, ours, other, *options):
        of_merge = measured(ours, "merge", other, *options)
        ratios = ", ".join(f"{figure / base:.1f}" for figure, base in zip(of_merge, of_import, strict=True))
        print(f"{what}: {FIGURES.format(*of_merge)}; ratios to the import: {ratios}", flush=True)
        shutil.rmtree(f"{ours}-backups", ignore_errors=True)

    fli(twin := folder / "twin.db", "import", source)
    measure("a preview, every entry with a twin", twin, theirs, "--dry-run")
    measure("merging, every entry with a twin", twin, theirs)
    measure("merging again", twin, theirs)
    measure("merging back the other way", shutil.copy(theirs, folder / "back.db"), twin)
    measure("merging into an empty database", folder / "empty.db", theirs)
    for number, (what, variant) in enumerate(
        (
            ("1 % of the bridges gain a reading", {"shortened_every": 100}),
            ("every bridge gains a reading", {"shortened_every": 1}),
            ("twins in mm against inches", {"in_mm": True}),
        )
    ):
        write_variant(source, folder / "variant.csv", **variant)
        fli(ours := folder / f"variant {number}.db", "import", folder / "variant.csv")
        measure(what, ours, theirs)
