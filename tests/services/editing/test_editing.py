from datetime import UTC, date, datetime

import pytest

from fli_app import FliError
from fli_app.records.bridges import ASSEMBLY, Bridge, Reading, Service
from fli_app.records.pair_histories import standard_pair
from fli_app.records.shipped import standard_type
from fli_app.services.editing import changes
from fli_app.services.editing.workspace import Workspace
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, day

NAN = float("nan")


@pytest.fixture
def site(any_workspace):
    return RecordedBridge(any_workspace)


def test_a_reading_is_there_after_reopening(site):
    site.read(300, *HALF_LIFE, inspector="O'Neil; DROP TABLE readings", notes="<b>Δ</b>\n=1+1")
    assert Workspace(site.workspace.database.location).logbook(site.id) == site.logbook
    assert site.last.notes == "<b>Δ</b>\n=1+1"


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"al2024": NAN}, "2024-T3 is not a number"),
        ({"al6061": float("inf")}, "6061-T6 is not a number"),
        ({"al2024": -0.6}, "cannot be negative"),
        ({"al2024": 0.0}, "every coupon has a crack"),
        ({"al6061": 13.9}, "6061-T6 is 13.9 in, wider than the coupon.*Is it in mm"),
        ({"al2024": None, "al6061": None}, "Both crack lengths are empty"),
        ({"taken_on": None}, "date is empty"),
        ({"taken_on": date(202, 1, 1)}, "Check the year"),
        ({"cycles": -1}, "must be from 0"),
        ({"cycles": 10**30}, "must be from 0"),
        ({"accuracy": 0.0}, "accuracy must be"),
        ({"accuracy": NAN}, "accuracy must be"),
        ({"applied_stress": 120.0}, "Check its unit"),
        ({"notes": "a\0b"}, "not text"),
        ({"inspector": "\ud800"}, "not text"),
    ],
)
def test_an_impossible_reading_is_refused_and_nothing_is_stored(workspace, fields, cause):
    site = RecordedBridge(workspace, installed=None)
    before = workspace.database.path.read_bytes()
    with pytest.raises(FliError, match=cause):
        site.save(Reading("", day(1), *HALF_LIFE)._replace(**fields))
    assert workspace.database.path.read_bytes() == before


@pytest.mark.parametrize(
    "fields",
    [{}, {"crossings": 5}, {"life_fraction": -0.1}, {"life_fraction": NAN}, {"crossings": 5, "stress_range": NAN},
     {"crossings": 5, "stress_range": 16.5, "life_fraction": 0.1}],
)  # fmt: skip
def test_impossible_service_is_refused(site, fields):
    with pytest.raises(FliError, match=r"service|share of life|stress range"):
        site.save(Service(site.id, **fields))
    assert site.logbook.service == []


def test_a_bridge_with_impossible_coupons_is_not_added_at_all(workspace):
    with pytest.raises(FliError, match="used only up to"):
        changes.save_bridge(
            workspace, Bridge("B", standard_type().id), [standard_pair("", day(0))._replace(al6061=2.5)]
        )
    assert workspace.bridges() == []


@pytest.mark.parametrize(("name", "cause"), [(" b-1 ", "exists already"), ("  ", "is empty"), ("x" * 101, "longer")])
def test_a_bridge_needs_a_name_of_its_own(site, name, cause):
    workspace = site.workspace
    with pytest.raises(FliError, match=cause):
        RecordedBridge(workspace, name)


def test_renaming_and_retiring_keep_the_records(site):
    workspace = site.workspace
    life = site.read(300, *HALF_LIFE).life
    changes.save_bridge(workspace, site.logbook.bridge._replace(name="B-2", retired=True))
    assert [(bridge.name, bridge.retired) for bridge in workspace.bridges()] == [("B-2", True)]
    assert (site.life, site.assessment.next_reading) == (life, None)


def test_correcting_voiding_and_restoring_keep_every_version_with_who_when_and_why(site):
    workspace = site.workspace
    site.read(300, *HALF_LIFE)
    workspace.author = "Checker"
    site.save(site.last._replace(al2024=FULL_LIFE[0], al6061=FULL_LIFE[1]), "wrong line")
    assert site.life == pytest.approx(1, rel=1e-4)
    site.save(site.last._replace(voided=True), "wrong bridge")
    assert site.assessment.life is None
    site.save(site.logbook.readings[0]._replace(voided=False), "")
    assert site.life == pytest.approx(1, rel=1e-4)
    history = workspace.revisions(site.last)
    assert [(change.action, change.reason, reading.al2024) for change, reading in history] == [
        ("recorded", "a reason", 0.648),
        ("corrected", "wrong line", FULL_LIFE[0]),
        ("voided", "wrong bridge", FULL_LIFE[0]),
        ("restored", "", FULL_LIFE[0]),
    ]
    assert history[1][0].author == "Checker"
    assert abs(history[1][0].made_at.replace(tzinfo=UTC) - datetime.now(UTC)).days == 0


def test_a_correction_needs_a_reason_and_a_change(site):
    site.read(300, *HALF_LIFE)
    with pytest.raises(FliError, match="reason is empty"):
        site.save(site.last._replace(al2024=0.65), " ")
    with pytest.raises(FliError, match="Nothing was changed"):
        site.save(site.last)


def test_a_correction_of_what_someone_else_has_changed_is_refused(site):
    seen = site.read(300, *HALF_LIFE).last
    site.save(seen._replace(al2024=0.66))
    with pytest.raises(FliError, match="changed elsewhere"):
        site.save(seen._replace(al6061=0.71))
    assert (site.last.al2024, site.last.al6061) == (0.66, 0.699)


def test_the_same_reading_is_not_stored_twice(site):
    with pytest.raises(FliError, match="recorded already"):
        site.read(300, *HALF_LIFE).read(300, *HALF_LIFE)


def test_a_doubt_stays_past_later_readings_until_it_is_confirmed_and_returns_with_a_new_value(site):
    workspace = site.workspace
    site.read(100, *HALF_LIFE).read(200, 0.59, 0.72).read(300, 0.70, 0.76)
    assert site.codes == ["shorter"]
    life = site.assessment.life
    changes.confirm(workspace, site.assessment.doubts[0][0], ["shorter"])
    assert (site.codes, site.assessment.life) == ([], life)
    site.save(site.pair_histories[0].readings[1]._replace(al2024=0.58))
    assert site.codes == ["shorter"]


def test_a_reading_without_coupons_counts_from_a_standard_pair_until_the_real_one_is_entered(workspace):
    site = RecordedBridge(workspace, installed=None).read(300, *FULL_LIFE)
    assert (site.life, site.codes) == (pytest.approx(1, rel=1e-4), ["assumed_installation"])
    site.install(0, al2024=0.52, al6061=0.52)
    assert (len(site.pair_histories), site.codes) == (1, [])
    assert 0.85 < site.life < 0.95


def test_readings_follow_their_dates_when_a_pair_is_entered_late_voided_or_restored(site):
    site.read(300, *FULL_LIFE).read(600, *HALF_LIFE)
    assert site.assessment.doubts
    site.install(300)
    assert ([len(mount.readings) for mount in site.pair_histories], site.life) == ([1, 1], pytest.approx(1.5, rel=1e-3))
    pair = site.pair_histories[1].pair
    site.save(pair._replace(voided=True))
    assert [len(mount.readings) for mount in site.pair_histories] == [2]
    site.save(next(p for p in site.logbook.pairs if p.voided)._replace(voided=False))
    assert site.life == pytest.approx(1.5, rel=1e-3)
    site.save(site.last._replace(taken_on=day(150)))
    assert [len(mount.readings) for mount in site.pair_histories] == [2, 0]


@pytest.mark.parametrize(("lengths", "counts"), [(FULL_LIFE, [2, 0]), ((0.5, 0.51), [1, 1]), ((0.55, 0.56), [1, 1])])
def test_on_the_day_of_a_change_a_reading_goes_to_the_pair_that_it_fits(site, lengths, counts):
    site.read(100, *HALF_LIFE).install(300).read(300, *lengths)
    assert [len(mount.readings) for mount in site.pair_histories] == counts


def test_replacing_coupons_stores_the_last_reading_and_the_new_pair_or_neither(site):
    workspace = site.workspace
    last, pair = Reading("", day(300), *HALF_LIFE), standard_pair(site.id, day(300))
    with pytest.raises(FliError, match="negative"):
        changes.record_entries(workspace, site.id, [pair, last._replace(al2024=-1)])
    assert len(site.pair_histories) == 1
    changes.record_entries(workspace, site.id, [pair, last])
    assert [len(mount.readings) for mount in site.pair_histories] == [1, 0]


def test_the_only_pair_cannot_be_voided_from_under_its_readings_nor_doubled(site):
    site.read(300, *HALF_LIFE)
    with pytest.raises(FliError, match="only one"):
        site.save(site.pair_histories[0].pair._replace(voided=True))
    with pytest.raises(FliError, match="on that date already"):
        site.install(0)


def test_a_lab_assembly_goes_by_cycles_on_one_pair(workspace):
    site = RecordedBridge(workspace, kind=ASSEMBLY).read(9, *HALF_LIFE, cycles=5000).read(1, *FULL_LIFE, cycles=10_000)
    assert [reading.cycles for reading in site.pair_histories[0].readings] == [5000, 10_000]
    with pytest.raises(FliError, match="cycles are empty"):
        site.read(20, 1.0, 1.05)
    with pytest.raises(FliError, match="one pair"):
        site.install(30)


def test_the_old_pairs_last_reading_finds_its_way_back_after_any_correction(workspace):
    restored = RecordedBridge(workspace, "restored").read(200, *HALF_LIFE).install(200)
    restored.save(restored.pair_histories[0].pair._replace(voided=True))
    restored.save(next(pair for pair in restored.logbook.pairs if pair.voided)._replace(voided=False))
    pair_redated = RecordedBridge(workspace, "pair").read(200, *HALF_LIFE).install(100)
    pair_redated.save(pair_redated.pair_histories[1].pair._replace(installed_on=day(200)))
    reading_redated = RecordedBridge(workspace, "reading").install(200).read(210, *HALF_LIFE)
    reading_redated.save(reading_redated.last._replace(taken_on=day(200)))
    for site in (restored, pair_redated, reading_redated):
        assert (site.read(400, *FULL_LIFE).life, site.codes) == (pytest.approx(1.5, rel=1e-3), [])


def test_a_chosen_pair_stands_when_something_else_is_corrected(site):
    new = site.install(200).pair_histories[1].pair
    site.save(Reading(new.id, day(200), *HALF_LIFE)).save(new._replace(lot="L-7"))
    assert site.last.pair_id == new.id


def test_confirming_a_reading_of_unrecorded_new_coupons_does_not_hide_the_loss(site):
    workspace = site.workspace
    site.read(200, *FULL_LIFE).read(400, 0.56, 0.58)
    record, flags = site.assessment.doubts[0]
    assert "If the coupons were replaced" in site.assessment.warnings[0].message
    changes.confirm(workspace, record, [flag.code for flag in flags])
    assert site.codes == ["unused_reading"]
