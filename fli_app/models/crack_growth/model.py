"""The `crack-growth` model, as the registry lists it."""

from fli_app.models.crack_growth import chen_checks, closed_form_checks, yuen_checks
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.crack_growth.geometries.registry import geometry_check_groups
from fli_app.models.crack_growth.preview import HISTORY_SOURCE
from fli_app.models.crack_growth.run import run_crack_growth
from fli_app.models.interface import Model
from fli_app.models.published_check import CheckGroup

CRACK_GROWTH = Model(
    case_type=CrackGrowthCase,
    run=run_crack_growth,
    check_groups=(
        CheckGroup(yuen_checks.checks, position=10),
        CheckGroup(chen_checks.checks, position=20),
        *geometry_check_groups(),
        CheckGroup(closed_form_checks.checks, position=60),
    ),
    history_source=HISTORY_SOURCE,
)
