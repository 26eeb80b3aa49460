"""The charts of one bridge."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import nan

from fli_app.charts.chart import Chart, Curve, CurveStyle, LimitLine
from fli_app.charts.forecast import with_forecast
from fli_app.charts.projection import is_projected, with_projection
from fli_app.charts.value_axis import fitted_to_values
from fli_app.common.formatting import count_text, percent_text
from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE, Pair, Reading
from fli_app.records.pair_histories import cycles_of, date_of, lengths_of
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.bridge_detail import BridgeDetail, StressPeriod
from fli_app.services.assessment.life_history import LifePoint
from fli_app.services.presentation import wording
from fli_app.solver.calibration import standard_calibration

_UNRESOLVED = "The stress is not known yet. It shows once both cracks have grown enough."
_COUPON_LOOKS = (("al2024", "o"), ("al6061", "s"))  # the colour and the symbol of each coupon
_X_MARGIN = 0.04  # of the span of the entries, at each end of the x axis
_LEAST_X_MARGIN = 3  # days or cycles
_MOST_REPLACEMENT_LINES = 100  # more would hide the curves, and be slow to draw
# A value axis spans at least this, so that reading error does not look like a change.
_LEAST_LENGTH_SPAN = 0.2  # in
_LEAST_STRESS_SPAN = 5  # ksi
_BAR_SHARE = 0.85  # of its step in stress, that a bar of the histogram fills


class BridgeCharts:
    """The charts of a bridge's history. They share an x axis: dates for a bridge, applied cycles for a lab assembly."""

    def __init__(self, detail: BridgeDetail, units: Units) -> None:
        self._detail = detail
        self._units = units
        self._kind = detail.logbook.bridge.kind
        by_date = self._kind == BRIDGE

        self._points = [point for point in detail.points if not by_date or date_of(point.record)]
        if len(self._points) > 1 and self._x_of(self._points[0].record) > self._x_of(self._points[1].record):
            del self._points[0]  # an installation dated after its readings would draw the lines backwards
        self._x = [self._x_of(point.record) for point in self._points]

        first = min(self._x, default=0)
        last = max(self._x, default=0)
        if is_projected(detail.assessment):
            last = max(last, detail.assessment.today.toordinal())
        margin = max(_X_MARGIN * (last - first), _LEAST_X_MARGIN)
        replacements = [
            x
            for x, point in zip(self._x, self._points, strict=True)
            if point.pair_index and isinstance(point.record, Pair)
        ]
        self._template = Chart(
            title="",
            x_label="Date" if by_date else "Applied cycles",
            curves=[],
            x_kind="date" if by_date else "number",
            upright_lines=replacements if len(replacements) <= _MOST_REPLACEMENT_LINES else [],
            x_range=(first - margin, last + margin),
            read_out_x=self._x,
            empty_text="Nothing is recorded yet.",
        )

    def cracks(self) -> Chart:
        """Chart the crack length of each coupon, with the length at which it is spent."""
        length = self._units.length
        pairs = self._detail.pairs
        calibration = pairs[-1].batch.calibration if pairs else standard_calibration()
        coupons = calibration.coupons

        curves = []
        limits = []
        for index, (coupon, (colour, symbol)) in enumerate(zip(coupons, _COUPON_LOOKS, strict=True)):
            x, y = self._crack_points(index)
            curves.append(Curve(coupon.material, x, y, colour, symbol=symbol))
            spent_at = coupon.longest_usable * length.per_internal
            limits.append(LimitLine(spent_at, f"Longest usable {coupon.material}", colour, kept_in_view=False))
        curves.append(self._doubted_lengths())

        def lines(point: LifePoint) -> Iterable[str]:
            texts = wording.length_texts(point.record, length.text)
            return (f"{coupon.material}: {text}" for coupon, text in zip(coupons, texts, strict=True))

        chart = self._chart(f"Crack lengths ({length.symbol})", curves, limits, lines)
        return fitted_to_values(chart, least_span=_LEAST_LENGTH_SPAN * length.per_internal)

    def stress(self) -> Chart:
        """Chart the inferred stress range, by period and since installation, with any applied or logged stresses."""
        stress = self._units.stress
        since_installation = self._values(lambda point: point.stress_range, stress.per_internal)
        curves = [
            self._stress_by_period(),
            Curve("Since installation", self._x, since_installation, "text", style=CurveStyle.MARKS),
            self._applied_stress(),
            self._heavy_crossings(),
        ]
        limits = []
        if self._detail.pairs:
            last_pair = self._detail.pairs[-1]
            precrack_stress = last_pair.batch.series.precrack_stress[last_pair.last_row]
            limits.append(LimitLine(precrack_stress * stress.per_internal, "Pre-crack stress", "muted"))

        def lines(point: LifePoint) -> Iterable[str]:
            yield f"Since installation: {stress.text(point.stress_range) if point.stress_range else 'not known yet'}"
            x = self._x_of(point.record)
            for period in self._detail.periods:
                start, end = self._ends_of(period)
                if start < x <= end:
                    yield f"Period: {wording.period_stress(period, self._units)}"
            if isinstance(point.record, Reading) and point.record.applied_stress:
                yield f"Applied: {stress.text(point.record.applied_stress)}"

        chart = self._chart(f"Inferred stress ({stress.symbol})", curves, limits, lines)
        chart = fitted_to_values(chart, least_span=_LEAST_STRESS_SPAN * stress.per_internal)
        return replace(chart, empty_text=_UNRESOLVED)

    def cycles(self) -> Chart:
        """Chart the inferred cycles of a lab assembly against those that were applied."""
        curves = [
            Curve("Inferred", self._x, self._values(lambda point: point.crossings), "accent"),
            Curve("Applied", self._x, self._x, "al6061", style=CurveStyle.DASHED),
        ]

        def lines(point: LifePoint) -> Iterable[str]:
            yield f"Inferred: {count_text(point.crossings) if point.crossings else 'not known yet'}"

        return self._chart("Inferred cycles", curves, limits=[], lines=lines)

    def life(self) -> Chart:
        """Chart the life consumed, with its band, its projection to today, its forecast and the thresholds."""
        applied = self._values(lambda point: point.applied.life if point.applied else None, 100)
        curves = [*self._life_curves(), Curve("Applied", self._x, applied, "al6061", style=CurveStyle.DASHED)]

        model = self._detail.logbook.model
        limits = [LimitLine(100, "Life used", "life_used")]
        if model.review_threshold < 1:
            limits.append(LimitLine(100 * model.review_threshold, "Review", "review"))
        limits.append(LimitLine(100 * model.watch_threshold, "Watch", "watch"))
        if self._kind != BRIDGE:  # a lab assembly has no status
            limits = [LimitLine(100, "100 %", "muted")]

        def lines(point: LifePoint) -> Iterable[str]:
            yield wording.point_life(point)
            allowance = wording.allowance_text(point.high_without_allowance, point.life)
            if allowance:
                yield allowance
            if point.applied:
                yield f"Applied: {percent_text(point.applied.life)}"

        assessment = self._detail.assessment
        history = self._chart("Life consumed (%)", curves, limits, lines)
        return with_forecast(with_projection(history, assessment), assessment)

    def _crack_points(self, coupon_index: int) -> tuple[list[float], list[float]]:
        """Return the x and the y of one coupon's cracks, with a break in the line at each new pair."""
        x: list[float] = []
        y: list[float] = []
        for point_x, point in zip(self._x, self._points, strict=True):
            if isinstance(point.record, Pair):
                x.append(point_x)
                y.append(nan)
            tip_to_tip = lengths_of(point.record)[coupon_index]
            if tip_to_tip is not None:
                x.append(point_x)
                y.append(tip_to_tip * self._units.length.per_internal)
        return x, y

    def _doubted_lengths(self) -> Curve:
        """Mark the cracks of each entry that is in doubt."""
        doubted_ids = {entry.id for entry, _ in self._detail.assessment.doubts}
        x: list[float] = []
        y: list[float] = []
        for point_x, point in zip(self._x, self._points, strict=True):
            if point.record.id not in doubted_ids:
                continue
            for tip_to_tip in lengths_of(point.record):
                if tip_to_tip is not None:
                    x.append(point_x)
                    y.append(tip_to_tip * self._units.length.per_internal)
        return Curve("In doubt", x, y, "life_used", style=CurveStyle.MARKS, symbol="x")

    def _stress_by_period(self) -> Curve:
        """Make a level step for the stress range of each period, with its band."""
        per_ksi = self._units.stress.per_internal
        x: list[float] = []
        bands = []
        for period in self._detail.periods:
            x += self._ends_of(period)
            bands += [period.stress_range, period.stress_range]
        estimate = [band.estimate * per_ksi for band in bands]
        low = [band.low * per_ksi for band in bands]
        high = [band.high * per_ksi for band in bands]
        return Curve("By period", x, estimate, "accent", style=CurveStyle.STEPS, band=(low, high))

    def _applied_stress(self) -> Curve:
        """Make a level step for the stress that a lab applied before each reading."""
        x: list[float] = []
        y: list[float] = []
        for start, end, point in zip(self._x, self._x[1:], self._points[1:], strict=False):
            if isinstance(point.record, Reading) and point.record.applied_stress:
                stress = point.record.applied_stress * self._units.stress.per_internal
                x += [start, end]
                y += [stress, stress]
        return Curve("Applied", x, y, "al6061", style=CurveStyle.DASHED)

    def _heavy_crossings(self) -> Curve:
        """Mark the logged traffic that is above the type's heaviest usual vehicle, within the dates of the chart."""
        logbook = self._detail.logbook
        model = logbook.model
        earliest, latest = self._template.x_range
        x: list[float] = []
        y: list[float] = []
        for traffic in traffic_log.counted_entries(logbook.traffic):
            stress = traffic_log.stress_of(traffic, model) or 0
            if stress > model.heaviest_usual_stress and earliest <= traffic.ended_on.toordinal() <= latest:
                x.append(traffic.ended_on.toordinal())
                y.append(stress * self._units.stress.per_internal)
        return Curve("Logged overloads", x, y, "violet", style=CurveStyle.POINTS, symbol="t1")

    def _life_curves(self) -> list[Curve]:
        """Make the estimate of life with its band, and the part of that band that allows for retardation."""
        x = list(self._x)
        lives = [point.life for point in self._points]
        high_without_allowance = [100 * point.high_without_allowance for point in self._points]

        # Service that ended after the last point carries the curves on to the assessment's life.
        assessment = self._detail.assessment
        service_ends = [
            service.ended_on.toordinal()
            for service in self._detail.logbook.service
            if service.ended_on and not service.voided
        ]
        if x and assessment.life and max(service_ends, default=0) > x[-1]:
            x.append(max(service_ends))
            lives.append(assessment.life)
            high_without_allowance.append(100 * (assessment.high_without_allowance or 0))

        estimate = [100 * life.estimate for life in lives]
        low = [100 * life.low for life in lives]
        high = [100 * life.high for life in lives]
        allowance = (high_without_allowance, high)
        return [
            Curve("Estimate, 90 % band", x, estimate, "accent", band=(low, high)),
            Curve("Heavy-vehicle allowance", x, high, "violet", style=CurveStyle.AREA, band=allowance),
        ]

    def _x_of(self, entry: Pair | Reading) -> float:
        """Return an entry's ordinal date, or its cycles in a lab. It is 0 if that is not known."""
        if self._kind != BRIDGE:
            return cycles_of(entry) or 0
        day = date_of(entry)
        return day.toordinal() if day else 0

    def _ends_of(self, period: StressPeriod) -> tuple[float, float]:
        """Return the x of a period's start and end. One that is not known is put at the chart's first point."""
        first_x = self._x[0] if self._x else 0
        return self._x_of(period.start) or first_x, self._x_of(period.end) or first_x

    def _values(self, value_of: Callable[[LifePoint], float | None], factor: float = 1) -> list[float]:
        """Return a value of each point, times `factor`, with NaN where it has none."""
        values = [value_of(point) for point in self._points]
        return [nan if value is None else value * factor for value in values]

    def _chart(
        self, title: str, curves: list[Curve], limits: list[LimitLine], lines: Callable[[LifePoint], Iterable[str]]
    ) -> Chart:
        """Make a chart on the shared x axis. A point reads out as its date or cycles, over its `lines`."""

        def read_out(index: int) -> str:
            point = self._points[index]
            return "\n".join([wording.when_text(point.record, self._kind), *lines(point)])

        return replace(self._template, title=title, curves=curves, limits=limits, read_out=read_out)


def histogram(detail: BridgeDetail, units: Units) -> Chart:
    """Chart a bridge's crossings by their stress range, with the vehicle weight of each bar where that is known."""
    bars = detail.histogram
    stress = units.stress
    x = [bar.stress_range * stress.per_internal for bar in bars]
    crossings = [bar.crossings for bar in bars]
    step = bars[0].width * stress.per_internal if bars else 1

    labels = {}
    for bar_x, bar in zip(x, bars, strict=True):
        label = stress.number(bar.stress_range)
        if bar.vehicle_tons:
            label += f"\n{bar.vehicle_tons:.0f} tons"
        labels[bar_x] = label

    def read_out(index: int) -> str:
        bar = bars[index]
        weight = f", like {wording.tons_text(bar.vehicle_tons)}" if bar.vehicle_tons else ""
        return f"{count_text(bar.crossings)} crossings at about {stress.text(bar.stress_range)}{weight}"

    x_label = f"Stress range ({stress.symbol})"
    if detail.logbook.model.reference_vehicle_tons is not None:
        x_label += ", and vehicle weight"
    return Chart(
        "Crossings by stress level",
        x_label,
        [Curve("Crossings", x, crossings, "accent", style=CurveStyle.BARS, bar_width=_BAR_SHARE * step)],
        x_tick_labels=labels,
        x_range=(min(x, default=0) - step, max(x, default=0) + step),
        read_out_x=x,
        read_out=read_out,
        empty_text=_UNRESOLVED,
        y_is_whole_number=True,
    )
