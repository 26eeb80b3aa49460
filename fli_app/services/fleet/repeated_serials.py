"""Notices a coupon's serial number that another pair of the same lot has already."""

from collections import defaultdict

from fli_app.common.formatting import date_text
from fli_app.common.parsing import quoted, shortened
from fli_app.records.bridges import Pair
from fli_app.records.pair_histories import installation_order, serials_of
from fli_app.services.assessment.lot_changes import lot_key
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.fittings import lots_of, names_in
from fli_app.store.lots import pairs_with_serials


class SerialsInUse:
    """The serial numbers of all stored pairs, read once so that a form can check each key that is typed."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        with workspace.database.reading() as store:
            self._released_lots = store.rows.lots()
            pairs = pairs_with_serials(store.rows)
        self._pairs_by_serial: dict[str, list[Pair]] = defaultdict(list)
        for pair in sorted(pairs, key=installation_order):
            for key in {key for serial in serials_of(pair).values() for key in names_in(serial)}:
                self._pairs_by_serial[key].append(pair)

    def notice(self, pair: Pair) -> str:
        """Say which of this pair's serial numbers are on another pair of its lot. It is empty if none is.

        Two pairs that both have no lot count as of one lot.
        """
        own_revisions = pair.revision.split()
        own_lots = self._lot_keys(pair)
        sentences = []
        for serial in dict.fromkeys(serials_of(pair).values()):
            others = [
                other
                for other in self._pairs_by_serial.get(lot_key(serial), ())
                if other.revision not in own_revisions and self._lot_keys(other) & own_lots
            ]
            if others:
                sentences.append(f"{quoted(serial)} is already on {self._place_text(others[-1])}.")
        if not sentences:
            return ""
        return " ".join([*sentences, "Check for a slip, or for a coupon that is used twice."])

    def _lot_keys(self, pair: Pair) -> set[str]:
        return {lot.key for lot in lots_of(pair, (), self._released_lots)} or {""}

    def _place_text(self, pair: Pair) -> str:
        with self._workspace.database.reading() as store:
            bridges = store.current.bridges([pair.bridge_id])
        bridge_id = bridges.groups.of(pair.bridge_id)
        name = next((bridge.name for bridge in bridges.records if bridge.id == bridge_id), "another bridge")
        if pair.installed_on is None:
            return shortened(name)
        return f"{shortened(name)}, installed on {date_text(pair.installed_on)}"
