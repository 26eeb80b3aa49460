"""FLI: the fatigue life of a mobile bridge from the cracks in its twin coupons."""

from fli_app.common.errors import FliError

__version__ = "0.1.0"
__all__ = ["FliError", "__version__"]
