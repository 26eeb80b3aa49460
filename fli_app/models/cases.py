"""Checking a case against the registry's models, and describing it to the user."""

from collections.abc import Iterator
from pathlib import Path

from fli_app.charts.sketch import Sketch
from fli_app.common.errors import FliError
from fli_app.exchange.cases.reading import CaseData, CaseSection, read_case_file, validate_case
from fli_app.exchange.cases.writing import with_whole_paths
from fli_app.models.case_schema import SectionChoices, form_entries
from fli_app.models.history_preview import HistorySource
from fli_app.models.interface import Case, Model
from fli_app.models.registry import DEFAULT_MODEL, MODELS


def model_of(case: Case) -> Model:
    return next(model for model in MODELS if model.kind == case.kind)


def history_source_of(data: CaseData) -> HistorySource | None:
    """Say where this unchecked case may name a load history, if its model takes one."""
    return next((model.history_source for model in MODELS if model.kind == data.get("kind")), None)


def check_case(data: CaseData, file_name: str) -> Case:
    """Check a case of any model, or refuse it with the name of each key that is wrong."""
    return validate_case(data, {model.kind: model.case_type for model in MODELS}, file_name)


def check_form_case(data: CaseData, file_name: str = "") -> Case:
    """Check a case as `check_case` does, but take only those models that have a form."""
    return validate_case(data, _form_case_types(), file_name)


def model_choices() -> SectionChoices:
    """Give the models that the form of the Models tab offers."""
    return SectionChoices(tuple(_form_case_types().values()), default=DEFAULT_MODEL.kind, tag="kind")


def open_form_case(path: Path) -> CaseData:
    """Read a case file for the form, with whole paths. It must be valid, so that the form can hold all of it."""
    data = read_case_file(path)
    for model in MODELS:
        if model.command_line_only and data.get("kind") == model.kind:
            raise FliError(model.command_line_only.when_opened_in_window)
    check_form_case(data, path.name)
    return with_whole_paths(data, path.parent)


def run_name_of(data: CaseData) -> str:
    """Give the name that a run of this unchecked case would have."""
    case_type = _form_case_types().get(str(data.get("kind")), DEFAULT_MODEL.case_type)
    return case_type.run_name(str(data.get("name", "")), data)


def sketches_of(case: Case, data: CaseData) -> Iterator[tuple[Sketch, CaseData]]:
    """Give the sketch of the case itself and those of its tables, each with the data that it is drawn from."""
    sections = [(type(case), data)]
    sections += [(type(getattr(case, key)), table) for key, table in data.items() if isinstance(table, dict)]
    for section_type, table in sections:
        sketch = getattr(section_type, "sketch", None)
        if sketch:
            yield sketch, table


def input_rows(data: CaseData, section: type[CaseSection]) -> Iterator[tuple[str, str]]:
    """Give each label of the form with its value as it was written. Empty fields are left out."""
    for entry in form_entries(section):
        value = data.get(entry.key, entry.default)
        if entry.types:
            table = value if isinstance(value, dict) else {}
            chosen = entry.types.named(table.get("type"))
            yield entry.label, f"{chosen.label}. {chosen.about}" if chosen.about else chosen.label
            yield from input_rows(table, chosen)
        elif entry.rows:
            for number, row in enumerate(value, start=1):
                fields = [f"{label}: {text}" for label, text in input_rows(row, entry.rows)]
                yield f"{entry.label}, {number}", "; ".join(fields)
        elif isinstance(value, bool):
            yield entry.label, "Yes" if value else "No"
        elif value not in (None, ""):
            yield entry.label, "; ".join(value) if entry.many else entry.text_of(value)


def _form_case_types() -> dict[str, type[Case]]:
    return {model.kind: model.case_type for model in MODELS if not model.command_line_only}
