"""The fleet's counts as table rows, the same in the window and in the PDF."""

from collections import Counter
from collections.abc import Iterable

from fli_app.records.actions import ActionCode
from fli_app.services.fleet.overview import FleetRow, LimitsByYear

YEAR_COLUMNS = ("Year in which the life ends", "Bridges, as expected", "Bridges, at the earliest")


def bridges_by_action(rows: Iterable[FleetRow]) -> dict[ActionCode, int]:
    """Count the bridges that have each action, the most severe first. An action that none has counts 0."""
    counts = Counter([row.assessment.action.code for row in rows if row.assessment.action])
    return {code: counts[code] for code in reversed(ActionCode)}


def year_rows(by_year: LimitsByYear) -> list[tuple[str, str, str]]:
    """Word how many bridges reach the end of their life in each year, as rows under `YEAR_COLUMNS`.

    Each column adds up to the whole number of bridges.
    """
    first_year, *other_years = by_year.years
    periods = [f"{first_year} or before", *map(str, other_years), f"After {other_years[-1]}", "No forecast yet"]
    with_forecast = sum(by_year.expected) + by_year.later
    expected = [*by_year.expected, by_year.later, by_year.unknown]
    earliest = [*by_year.earliest, with_forecast - sum(by_year.earliest), by_year.unknown]
    return [
        (period, f"{expected_count:,}", f"{earliest_count:,}")
        for period, expected_count, earliest_count in zip(periods, expected, earliest, strict=True)
    ]
