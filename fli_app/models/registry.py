"""The models that FLI runs. To add one, write its folder and list it here."""

from fli_app.models.crack_growth.model import CRACK_GROWTH
from fli_app.models.interface import Model
from fli_app.models.multiple_site.model import MULTIPLE_SITE
from fli_app.models.rate_fit.model import RATE_FIT

# In the order in which the window offers them.
MODELS: list[Model] = [
    CRACK_GROWTH,
    MULTIPLE_SITE,
    RATE_FIT,
]
# The model of an empty form.
DEFAULT_MODEL = CRACK_GROWTH
