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
        self._file_names: dict[str, str] = {}  # by the id of each type that only the file has, its name there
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
            self._refuse_several_types(first_row)
        bridge_type = self._type_of_new_bridge(details.type_name, first_row)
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

    def with_calibrations(self, logbook: Logbook) -> Logbook:
        """Give a stored logbook the file's calibrations too."""
        return logbook._replace(calibrations=self._calibrations)

    def type_in_file(self, logbook: Logbook, rows: list[ReadingsRow], *, empty_is_default: bool) -> BridgeType | None:
        """Find the type that a stored bridge's rows give. Return None if they give none that could be taken.

        A type that only the file defines is not added to the plan until `use_type` is called.
        """
        own_type = logbook.bridge_type
        details = details_of(rows)
        name = details.type_name
        own_definitions = (row.extras.type_definition for row in rows if row.extras.type_definition)
        definition = next(own_definitions, self._type_definitions.get(name_key(name)) if name else None)
        if details.has_several_types:
            if self._plan.corrects:
                self._refuse_several_types(rows[0])
            else:
                self._warn_of_other_type(logbook, "more than one bridge type")
            return None
        if definition is not None:
            model, _notes = definition
            if model == own_type.model and not self._is_defined(name, model):
                return own_type  # it has been renamed, or has a number here
            return self._defined_type(name or own_type.name, definition, rows[0])
        if not name:
            return self._default_type if empty_is_default else None
        known_type = self._known_types().get(name_key(name))
        if known_type is None:
            self._warn_of_other_type(logbook, f"the bridge type {quoted(name)}, which is neither known nor defined,")
        return known_type

    def use_type(self, bridge_type: BridgeType) -> None:
        """Add a type to the plan, if the database lacks it."""
        if bridge_type.id in self._file_names and bridge_type not in self._plan.types:
            self._plan.types.append(bridge_type)
            name_in_file = self._file_names[bridge_type.id]
            if bridge_type.name != name_in_file:
                message = f"The file defines {name_in_file} otherwise, so its type is added as {bridge_type.name}."
                self._warn("other_type", message)

    def _known_types(self) -> dict[str, BridgeType]:
        return {name_key(known.name): known for known in self._types}

    def _is_defined(self, name: str, model: LifeModel) -> bool:
        """Whether a stored type has this name and this model."""
        namesake = self._known_types().get(name_key(name))
        return namesake is not None and namesake.model == model and namesake.id not in self._file_names

    def _type_of_new_bridge(self, name: str, first_row: ReadingsRow) -> BridgeType:
        definition = self._type_definitions.get(name_key(name))
        if definition is not None:
            bridge_type = self._defined_type(name, definition, first_row)
            self.use_type(bridge_type)
            return bridge_type
        known_types = self._known_types()
        if name and name_key(name) not in known_types:
            self._warn(
                "unknown_type",
                f"There is no bridge type {quoted(name)}, so its bridges are added as {self._default_type.name}. "
                "Their figures hold only if that is right: edit them if not.",
            )
        bridge_type = known_types.get(name_key(name), self._default_type)
        self.use_type(bridge_type)
        return bridge_type

    def _defined_type(self, name: str, definition: tuple[LifeModel, str], first_row: ReadingsRow) -> BridgeType:
        """Find or make the type that the file defines.

        A type of the same name that is defined otherwise is never used, nor changed: the file's gets a number.
        """
        known_types = self._known_types()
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
        self._file_names[new_type.id] = name
        return new_type

    def _refuse_several_types(self, first_row: ReadingsRow) -> None:
        self._plan.refuse(first_row, f"{quoted(first_row.name)} has more than one bridge type in the file.")

    def _warn_of_other_type(self, logbook: Logbook, what_file_has: str) -> None:
        self._warn(
            "other_type",
            f"The file has {what_file_has} for {logbook.bridge.name}, which keeps {logbook.bridge_type.name}. Its "
            "figure may differ from the sender's.",
        )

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
