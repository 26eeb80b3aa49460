"""The `rate-fit` model, as the registry lists it."""

from fli_app.models.interface import CommandLineOnly, Model
from fli_app.models.rate_fit.case_keys import RateFitCase
from fli_app.models.rate_fit.run import run_rate_fit

RATE_FIT = Model(
    case_type=RateFitCase,
    run=run_rate_fit,
    command_line_only=CommandLineOnly(
        when_opened_in_window="This case is a rate fit. Run it with fli run, or import its data in the Lab tab.",
        when_output_is_asked="A rate fit has no output file. The Lab tab writes its report.",
    ),
)
