"""Planning the bridges, bridge types and calibrations that a file adds. Their entries are for `import_planner`."""

from collections.abc import Sequence

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.text import clean_name, name_key, require_text
from fli_app.exchange.readings.rows import RETIRED, SIMULATED, ReadingsRow
from fli_app.records.bridges import (
    ASSEMBLY,
    BRIDGE,
    Bridge,
    BridgeType,
    Logbook,
)
from fli_app.records.ids import new_id
from fli_app.services.transfer.bridge_details import details_of
from fli_app.services.transfer.import_plan import ImportPlan
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel

_RECENT_WARNINGS = 50  # a warning that is among the last so many is not given again


class BridgePlanner:
    """Gives each of a file's bridges its logbook, and adds to `plan` what the database lacks for that.

    `types` and `calibrations` are those of the database. `default_type` is for a new bridge whose rows name none.
    """

    def __init__(
        self,
        plan: ImportPlan,
        rows: Sequence[ReadingsRow],
        *,
        types: list[BridgeType],
        default_type: BridgeType,
        calibrations: dict[str, Calibration],
    ) -> None:
        self._plan = plan
        self._types = list(types)
        self._default_type = default_type
        self._calibrations = dict(calibrations)
        self._type_definitions: dict[str, tuple[LifeModel, str]] = {}  # the file's, by the key of the type's name
        for row in rows:
            extras = row.extras
            if extras.type_definition:
                self._type_definitions[name_key(extras.bridge_type)] = extras.type_definition
            if extras.calibration:
                calibration_id, calibration = extras.calibration
                self._add_calibration(row, calibration_id, calibration)

    def new_logbook(self, rows: list[ReadingsRow], bridge_id: str) -> Logbook:
        """Plan a new bridge, and return its empty logbook."""
        first_row = rows[0]
        details = details_of(rows)
        if details.has_several_types:
            self._plan.refuse(first_row, f"{quoted(first_row.name)} has more than one bridge type in the file.")
        bridge_type = self._bridge_type(details.type_name, first_row)
        state_words = details.state.split()
        bridge = Bridge(
            name=first_row.name,
            type_id=bridge_type.id,
            kind=ASSEMBLY if first_row.lab else BRIDGE,
            unit=details.unit,
            notes=details.notes,
            retired=RETIRED in state_words,
            simulated=SIMULATED in state_words,
            id=bridge_id,
        )
        self._plan.bridges.append(bridge)
        return Logbook(bridge, bridge_type, self._calibrations, pairs=[], readings=[], service=[])

    def known_logbook(self, logbook: Logbook, rows: list[ReadingsRow]) -> Logbook:
        """Give a stored logbook the file's calibrations too. The bridge keeps its type, whatever the file defines."""
        definition = next((row.extras.type_definition for row in rows if row.extras.type_definition), None)
        if definition:
            model, _notes = definition
            has_other_type = model != logbook.bridge_type.model
        else:
            type_names = {row.extras.bridge_type for row in rows} - {""}
            has_other_type = any(name_key(name) != name_key(logbook.bridge_type.name) for name in type_names)
        if has_other_type:
            self._warn(
                "other_type",
                f"The file has another bridge type for {logbook.bridge.name}, which keeps "
                f"{logbook.bridge_type.name}. Its figure may differ from the sender's.",
            )
        return logbook._replace(calibrations=self._calibrations)

    def _bridge_type(self, name: str, first_row: ReadingsRow) -> BridgeType:
        """Find or add the type that a new bridge's rows name.

        A type of the same name that is defined otherwise is never used, nor changed: the file's gets a number.
        """
        known_types = {name_key(known.name): known for known in self._types}
        definition = self._type_definitions.get(name_key(name))
        if definition is None:
            if name and name_key(name) not in known_types:
                self._warn(
                    "unknown_type",
                    f"There is no bridge type {quoted(name)}, so its bridges are added as {self._default_type.name}. "
                    "Their figures hold only if that is right: edit them if not.",
                )
            return known_types.get(name_key(name), self._default_type)

        model, notes = definition
        free_name = name
        number = 1
        while name_key(free_name) in known_types:
            namesake = known_types[name_key(free_name)]
            if namesake.model == model:
                return namesake
            number += 1
            free_name = f"{name} ({number})"
        try:
            require_text(notes + "".join(location.name for location in model.all_locations), "The type's definition")
            new_type = BridgeType(clean_name(free_name, "The bridge type"), model, notes, id=new_id())
        except FliError as error:
            self._plan.refuse(first_row, str(error))
            return self._default_type
        self._types.append(new_type)
        self._plan.types.append(new_type)
        if free_name != name:
            self._warn("other_type", f"The file defines {name} otherwise, so its type is added as {free_name}.")
        return new_type

    def _add_calibration(self, row: ReadingsRow, calibration_id: str, calibration: Calibration) -> None:
        if calibration_id not in self._calibrations:
            self._calibrations[calibration_id] = calibration
            self._plan.calibrations[calibration_id] = calibration
        elif self._calibrations[calibration_id] != calibration:
            self._plan.refuse(row, "Its calibration has been edited. Export the file again.")

    def _warn(self, code: str, message: str) -> None:
        warning = FliWarning(code, message)
        if warning not in self._plan.warnings[-_RECENT_WARNINGS:]:
            self._plan.warnings.append(warning)
