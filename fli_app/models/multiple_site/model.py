"""The `multiple-site` model, as the registry lists it."""

from fli_app.models.interface import Model
from fli_app.models.multiple_site import wang_checks
from fli_app.models.multiple_site.case_keys import MultipleSiteCase
from fli_app.models.multiple_site.run import run_multiple_site
from fli_app.models.published_check import CheckGroup

MULTIPLE_SITE = Model(
    case_type=MultipleSiteCase,
    run=run_multiple_site,
    check_groups=(CheckGroup(wang_checks.checks, position=40),),
)
