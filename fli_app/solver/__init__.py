"""The twin-coupon method as a library. Inches and ksi; crack lengths are tip to tip.

The names below are public. The modules behind them are not.
"""

from fli_app.solver.calibration import standard_calibration
from fli_app.solver.coupon_growth import cycles_between, grow
from fli_app.solver.inversion import invert
from fli_app.solver.single_inversion import solve
from fli_app.solver.sn_curve import SNCurve

__all__ = ["SNCurve", "cycles_between", "grow", "invert", "solve", "standard_calibration"]
