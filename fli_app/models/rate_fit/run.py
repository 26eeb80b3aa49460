"""Running a case of the kind `rate-fit`."""

from dataclasses import replace

from fli_app.common.errors import FliError, QuestionError
from fli_app.common.parsing import quoted
from fli_app.common.progress import collector_paused
from fli_app.common.text import name_key
from fli_app.common.units import METRIC
from fli_app.fracture.reduction import ReductionMethod
from fli_app.fracture.specimen_fits import FitOptions, fit_specimens
from fli_app.models.context import RunContext
from fli_app.models.rate_fit.case_keys import FitSection, RateFitCase
from fli_app.models.rate_fit.data_file import read_logs
from fli_app.models.rate_fit.result import RateFitResult
from fli_app.records.lab import LabLog, LeftOut
from fli_app.services.lab.specimens import COUPONS, require_log, specimen_of

_MOST_NAMES_LISTED = 12


def run_rate_fit(case: RateFitCase, context: RunContext) -> RateFitResult:
    """Read the case's tests and fit a law to them, in the same way as the Lab tab does."""
    with collector_paused():
        try:
            logs, file_warnings = read_logs(case, context)
        except QuestionError as error:
            raise FliError(f"{error} Give {error.option} in the case file.") from None
        if case.specimens:
            logs = list(dict.fromkeys(_log_named(name, logs) for name in case.specimens))
        crack = COUPONS.index(case.coupon) if case.coupon else 0
        specimens = []
        for log in _with_points_left_out(case, logs, crack):
            require_log(log, METRIC)
            specimens.append(specimen_of(log, crack))
        study = fit_specimens(specimens, _fit_options(case.fit), context.progress)
        return RateFitResult(study, file_warnings)


def _fit_options(section: FitSection) -> FitOptions:
    return FitOptions(
        law=section.law,
        method=ReductionMethod(section.method),
        low=section.delta_k_min,
        high=section.delta_k_max,
        transition=section.transition,
        by_specimen=section.by_specimen,
        keep_invalid=section.keep_invalid,
    )


def _log_named(name: str, logs: list[LabLog]) -> LabLog:
    spellings = (name_key(name), name_key(f"Specimen {name}"), name_key(f"Assembly {name}"))
    for log in logs:
        if name_key(log.name) in spellings:
            return log
    names = ", ".join(log.name for log in logs[:_MOST_NAMES_LISTED])
    raise FliError(f"The data have no specimen {quoted(name)}. They have: {names}.")


def _with_points_left_out(case: RateFitCase, logs: list[LabLog], crack: int) -> list[LabLog]:
    """Mark the case's `[[leave_out]]` points in the logs. `crack` is the index of the crack that is fitted."""
    left_out_by_name: dict[str, list[LeftOut]] = {}
    for point in case.leave_out:
        if point.specimen is None and len(logs) > 1:
            raise FliError("Each leave_out needs its specimen, since the data have several.")
        log = logs[0] if point.specimen is None else _log_named(point.specimen, logs)
        if not any(reading.cycles == point.cycles and reading.lengths[crack] for reading in log.readings):
            raise FliError(f"{log.name} has no reading at {point.cycles:,} cycles to leave out.")
        left_out = LeftOut(crack, point.cycles, point.whole_reading, point.reason)
        left_out_by_name.setdefault(log.name, []).append(left_out)
    return [replace(log, left_out=tuple(left_out_by_name.get(log.name, ()))) for log in logs]
