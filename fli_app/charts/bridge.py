"""The charts of one bridge."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import nan

from fli_app.charts.chart import Chart, Curve, CurveStyle, LimitLine
from fli_app.common.units import Units, count_text, percent_text
from fli_app.records.bridges import BRIDGE, Pair, Reading
from fli_app.records.pair_histories import cycles_of, date_of, lengths_of
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.bridge_detail import BridgeDetail, LifePoint
from fli_app.services.presentation import wording
from fli_app.solver.calibration import standard_calibration

_UNRESOLVED = "It shows once both cracks have grown enough to tell stress from crossings."


class BridgeCharts:
    """Those that share the x axis: dates for a bridge, applied cycles for a lab assembly."""

    def __init__(self, detail: BridgeDetail, units: Units) -> None:
        self._detail, self._units, self._kind = detail, units, detail.book.bridge.kind
        self._points = [point for point in detail.points if self._kind != BRIDGE or date_of(point.record)]
        if len(self._points) > 1 and self._x_of(self._points[0].record) > self._x_of(self._points[1].record):
            del self._points[0]  # an installation dated after its readings would draw the lines backwards
        self._x = [self._x_of(point.record) for point in self._points]
        low, high = min(self._x, default=0), max(self._x, default=0)
        margin = max(0.04 * (high - low), 3)
        self._frame = Chart(
            "",
            "Date" if self._kind == BRIDGE else "Applied cycles",
            [],
            "date" if self._kind == BRIDGE else "number",
            marks=[x for x, p in zip(self._x, self._points, strict=True) if p.place and isinstance(p.record, Pair)],
            x_range=(low - margin, high + margin),
            read_at=self._x,
            empty="Nothing is recorded yet.",
        )

    def cracks(self) -> Chart:
        length, pairs = self._units.length, self._detail.pairs
        coupons = (pairs[-1].batch.calibration if pairs else standard_calibration()).coupons
        curves, limits = [], []
        for side, (coupon, colour, symbol) in enumerate(zip(coupons, ("al2024", "al6061"), "os", strict=True)):
            x: list[float] = []
            y: list[float] = []
            for at, point in zip(self._x, self._points, strict=True):
                if isinstance(point.record, Pair):
                    x, y = [*x, at], [*y, nan]
                if (value := lengths_of(point.record)[side]) is not None:
                    x.append(at)
                    y.append(value * length.per_internal)
            curves.append(Curve(coupon.material, x, y, colour, symbol=symbol))
            limits.append(
                LimitLine(coupon.longest_usable * length.per_internal, f"{coupon.material} spent", colour, False)
            )
        limits[1] = limits[1]._replace(kept_in_view=True)
        doubts = {record.id for record, _ in self._detail.assessment.doubts}
        doubtful = [
            (x, value * length.per_internal)
            for x, point in zip(self._x, self._points, strict=True)
            if point.record.id in doubts
            for value in lengths_of(point.record)
            if value is not None
        ]
        curves.append(
            Curve(
                "Check", [x for x, _ in doubtful], [y for _, y in doubtful], "life_used", CurveStyle.MARKS, symbol="x"
            )
        )

        def lines(point: LifePoint) -> Iterable[str]:
            texts = wording.length_texts(point.record, length.text)
            return (f"{coupon.material}: {text}" for coupon, text in zip(coupons, texts, strict=True))

        return self._chart(f"Crack lengths ({length.symbol})", curves, limits, lines)

    def stress(self) -> Chart:
        stress, periods = self._units.stress, self._detail.periods
        start = self._x[0] if self._x else 0
        ends = [self._x_of(record) or start for period in periods for record in (period.start, period.end)]
        steps = [[period.stress_range[i] * stress.per_internal for period in periods for _ in "ab"] for i in range(3)]
        curves = [
            Curve("By period", ends, steps[0], "accent", CurveStyle.STEPS, (steps[1], steps[2])),
            Curve(
                "Since installation",
                self._x,
                self._values(lambda p: p.stress_range, stress.per_internal),
                "text",
                CurveStyle.MARKS,
            ),
            self._applied_stress(),
            self._heavy_crossings(),
        ]
        limits = [
            LimitLine(p.batch.series.precrack_stress[p.last] * stress.per_internal, "Pre-crack", "muted")
            for p in self._detail.pairs[-1:]
        ]

        def lines(point: LifePoint) -> Iterable[str]:
            yield f"Since installation: {stress.text(point.stress_range) if point.stress_range else 'unresolved'}"
            at = self._x_of(point.record)
            for period, first, last in zip(periods, ends[::2], ends[1::2], strict=True):
                if first < at <= last:
                    yield f"Period: {wording.period_stress(period, self._units)}"
            if isinstance(point.record, Reading) and point.record.applied_stress:
                yield f"Applied: {stress.text(point.record.applied_stress)}"

        return replace(self._chart(f"Inferred stress ({stress.symbol})", curves, limits, lines), empty=_UNRESOLVED)

    def cycles(self) -> Chart:
        curves = [
            Curve("Inferred", self._x, self._values(lambda p: p.crossings), "accent"),
            Curve("Applied", self._x, self._x, "al6061", CurveStyle.DASHED),
        ]
        return self._chart(
            "Inferred cycles",
            curves,
            [],
            lambda p: [f"Inferred: {count_text(p.crossings) if p.crossings else 'unresolved'}"],
        )

    def life(self) -> Chart:
        model, assessment = self._detail.book.model, self._detail.assessment
        x, lives = list(self._x), [point.life for point in self._points]
        plain_high = [100 * point.high_without_allowance for point in self._points]
        later = [s.ended_on.toordinal() for s in self._detail.book.service if s.ended_on and not s.voided]
        if x and assessment.life and max(later, default=0) > x[-1]:
            x, lives = [*x, max(later)], [*lives, assessment.life]
            plain_high.append(100 * (assessment.high_without_allowance or 0))
        estimate, low, high = ([100 * life[i] for life in lives] for i in range(3))
        curves = [
            Curve("Estimate, 90 % band", x, estimate, "accent", band=(low, high)),
            Curve("Allowance for retardation", x, high, "violet", CurveStyle.AREA, band=(plain_high, high)),
            Curve(
                "Applied",
                self._x,
                self._values(lambda p: p.applied and p.applied.life, 100),
                "al6061",
                CurveStyle.DASHED,
            ),
        ]
        limits = [LimitLine(100, "Life used", "life_used")]
        if model.review_threshold < 1:
            limits.append(LimitLine(100 * model.review_threshold, "Review", "review"))
        limits.append(LimitLine(100 * model.watch_threshold, "Watch", "watch"))

        def lines(point: LifePoint) -> Iterable[str]:
            yield wording.point_life(point)
            if allowance := wording.allowance_text(point.high_without_allowance, point.life):
                yield allowance
            if point.applied:
                yield f"Applied: {percent_text(point.applied.life)}"

        return self._chart("Life consumed (%)", curves, limits, lines)

    def _applied_stress(self) -> Curve:
        x: list[float] = []
        y: list[float] = []
        for before, at, point in zip(self._x, self._x[1:], self._points[1:], strict=False):
            if isinstance(point.record, Reading) and point.record.applied_stress:
                x += [before, at]
                y += [point.record.applied_stress * self._units.stress.per_internal] * 2
        return Curve("Applied", x, y, "al6061", CurveStyle.DASHED)

    def _heavy_crossings(self) -> Curve:
        """Those in the traffic log that are above the type's heaviest usual vehicle, within the dates of the chart."""
        book, (earliest, latest) = self._detail.book, self._frame.x_range
        model = book.model
        x: list[float] = []
        y: list[float] = []
        for traffic in traffic_log.counted(book.traffic):
            stress = traffic_log.stress_of(traffic, model) or 0
            if stress > model.heaviest_usual_stress and earliest <= traffic.ended_on.toordinal() <= latest:
                x.append(traffic.ended_on.toordinal())
                y.append(stress * self._units.stress.per_internal)
        return Curve("Logged overloads", x, y, "violet", CurveStyle.POINTS, symbol="t1")

    def _x_of(self, record: Pair | Reading) -> float:
        if self._kind != BRIDGE:
            return cycles_of(record) or 0
        day = date_of(record)
        return day.toordinal() if day else 0

    def _values(self, value_of: Callable[[LifePoint], float | None], factor: float = 1) -> list[float]:
        return [nan if (value := value_of(point)) is None else value * factor for point in self._points]

    def _chart(
        self, title: str, curves: list[Curve], limits: list[LimitLine], lines: Callable[[LifePoint], Iterable[str]]
    ) -> Chart:
        def read_out(index: int) -> str:
            point = self._points[index]
            return "\n".join([wording.when_text(point.record, self._kind), *lines(point)])

        return replace(self._frame, title=title, curves=curves, limits=limits, read_out=read_out)


def histogram(detail: BridgeDetail, units: Units) -> Chart:
    levels, stress = detail.histogram, units.stress
    x = [level.stress_range * stress.per_internal for level in levels]
    width = levels[0].width * stress.per_internal if levels else 1
    names = {
        at: stress.number(level.stress_range) + (f"\n{level.vehicle_tons:.0f} tons" if level.vehicle_tons else "")
        for at, level in zip(x, levels, strict=True)
    }

    def read_out(index: int) -> str:
        level = levels[index]
        weight = f", like {wording.tons_text(level.vehicle_tons)}" if level.vehicle_tons else ""
        return f"{count_text(level.crossings)} crossings at about {stress.text(level.stress_range)}{weight}"

    weighed = detail.book.model.reference_vehicle_tons is not None
    return Chart(
        "Crossings by stress level",
        f"Stress range ({stress.symbol})" + ", and vehicle weight" * weighed,
        [Curve("Crossings", x, [level.crossings for level in levels], "accent", CurveStyle.BARS, width=0.85 * width)],
        names=names,
        x_range=(min(x, default=0) - width, max(x, default=0) + width),
        read_at=x,
        read_out=read_out,
        empty=_UNRESOLVED,
        counts=True,
    )
