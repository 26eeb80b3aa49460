"""Gathers the warnings about a bridge. Each says what is wrong, where, and what to do.

The neighbouring modules word them: `record_warnings`, `identity_warnings`, `finding_warnings`, `pair_warnings`,
`calibration_warnings`, `traffic_warnings` and `member_warnings`. Any warning gives a bridge an action.

To add a warning:

1. Raise it, in one of three ways.

   - Most warnings are a generator of `FliWarning`s in a module named `*_warnings.py`, called from `all_warnings`. Write
     the code as a literal first argument. The generator runs for every logbook of a fleet, so let it return early.
     That includes lab assemblies and retired bridges, which `Bridge.in_use` tells apart. If it depends on today's date,
     have `bridge_assessment.py` pass `evaluation.today` in, and do not read the clock.
   - A doubt says that one entry may be a mistake, and someone can confirm it. Add a `Flag` in `solver/flags.py`,
     before COUPON_SPENT. Set it in `solver/reading_checks.py`, or for logged traffic in
     `traffic_warnings.traffic_doubts`. Word it in `record_warnings._DOUBTS`: without that it gives no warning.
   - A state of a coupon pair follows from its crack lengths at the last reading. Add a `Flag` after COUPON_SPENT, set
     it in `solver/reading_checks.py`, and word it in `pair_warnings._state_text`: without that it gets the text of
     UNRESOLVED. If new coupons do not mend it, add it to `pair_warnings._LASTING` too.

2. Give its code and its rule in docs/reference/warnings.md. A flag's code is its name in lower case.
   Codes appear in JSON, and never change.
3. Quote a phrase of its message in the table of docs/how-to/maintainer/field-guide.md, with what to do about it.
4. If it should put a check of the reading on the fleet's list of tasks, add it to `services/fleet/overview.py`.

tests/ui/test_manual.py reads the source of the `*_warnings.py` modules. It fails if a code is missing from the manual,
if the field guide does not quote a doubt, or if a quoted phrase is not in the source.
"""

from fli_app.common.errors import FliWarning
from fli_app.common.units import Units
from fli_app.records.bridges import Logbook
from fli_app.services.assessment import (
    calibration_warnings,
    finding_warnings,
    identity_warnings,
    member_warnings,
    pair_warnings,
    record_warnings,
    traffic_warnings,
)
from fli_app.services.assessment.evaluation import EvaluatedPair
from fli_app.services.assessment.record_warnings import Doubts


def all_warnings(logbook: Logbook, pairs: list[EvaluatedPair], doubts: Doubts, units: Units) -> tuple[FliWarning, ...]:
    """Every warning about a bridge, in the order in which they are shown. `doubts` come from `open_doubts`."""
    return (
        *record_warnings.conflict_warnings(logbook),
        *identity_warnings.similar_name_warnings(logbook),
        *record_warnings.doubt_warnings(doubts, logbook.bridge.kind),
        *finding_warnings.loose_coupon_warnings(logbook, pairs),
        *record_warnings.gap_warnings(logbook, pairs),
        *traffic_warnings.uncounted_traffic_warnings(logbook, pairs, units),
        *calibration_warnings.lot_warnings(logbook, pairs),
        *record_warnings.unused_reading_warnings(pairs, doubts, logbook.bridge.kind),
        *pair_warnings.state_warnings(pairs, units),
        *calibration_warnings.curve_warnings(logbook.model, pairs),
        *member_warnings.material_warnings(logbook, units),
    )
