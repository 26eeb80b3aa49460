import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from fli_app import FliError
from fli_app.common.units import INCH
from fli_app.fracture.specimen_fits import FitOptions, fit_specimens
from fli_app.models.bridge_studies import case_of
from fli_app.records.bridges import Reading
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.editing.calibrations import all_calibrations
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import assess_all
from fli_app.services.lab.change_history import history
from fli_app.services.lab.materials import all_materials
from fli_app.services.lab.specimens import specimen_of
from fli_app.store import database, tables, upgrade
from tests.support.lab_logs import named
from tests.support.photos import album
from tests.support.records import HALF_LIFE, RecordedBridge, day

SAMPLES = Path(__file__).parent / "formats"
LATER_NAMES = ("SIM-TWIN", "SIM-STEEL", "SIM-JOIN-01", "SIM JOIN 1", "SIM-JOIN-1", "SIM-UPKEEP")  # in only some


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def test_the_migrations_build_the_tables_that_the_code_uses(workspace):
    assert ScriptDirectory.from_config(upgrade.configuration()).get_current_head() == database.FORMAT
    with sa.create_engine(f"sqlite:///{workspace.database.path}", poolclass=sa.NullPool).connect() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": tables.VERSION_TABLE})
        assert compare_metadata(context, tables.metadata) == []
        for table in tables.metadata.sorted_tables:
            built = {
                check["name"]: check["sqltext"] for check in sa.inspect(connection).get_check_constraints(table.name)
            }
            assert built == {c.name: str(c.sqltext) for c in table.constraints if isinstance(c, sa.CheckConstraint)}
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "delete"


def test_there_is_a_sample_of_every_format():
    formats = {script.revision for script in ScriptDirectory.from_config(upgrade.configuration()).walk_revisions()}
    assert {path.stem for path in SAMPLES.glob("*.db")} == formats


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.db")), ids=lambda path: path.stem)
def test_a_sample_of_each_format_opens_whole(tmp_path, sample):
    """Simulated records with a type of their own, two pairs, service, a correction, a void and a lab assembly."""
    workspace = Workspace(shutil.copy(sample, tmp_path))
    assumed, lab, bridge, *merged = (one for one in assess_all(workspace) if one.bridge.name not in LATER_NAMES)
    # From 0002 on, also a bridge of two laptops with a conflict, and an import that was taken back.
    assert [(one.readings, one.in_conflict, round(one.life.estimate, 3)) for one in merged] == [(2, True, 1.001)] * (
        sample.stem > "0001"
    )
    assert (assumed.bridge.retired, [w.code for w in assumed.warnings]) == (
        True,
        ["unused_reading", "assumed_installation"],
    )
    assert (lab.bridge.kind, lab.crossings.estimate) == ("assembly", pytest.approx(11_011, abs=1))
    assert (bridge.bridge.name, bridge.worst_location, bridge.readings, bridge.is_lower_limit) == (
        "SIM <Ü>",
        "Hinge",
        3,
        True,
    )
    assert bridge.life.estimate == pytest.approx(0.1 + 1.5 * 1.1**3.51, rel=1e-3)
    first, voided = sorted(workspace.logbook(bridge.bridge.id).readings, key=lambda reading: reading.taken_on)[:2]
    assert [(change.reason, r.al2024) for change, r in workspace.revisions(first)] == [
        ("", 0.846),
        ("swapped digits", 0.648),
    ]
    assert voided.voided


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.db"))[2:], ids=lambda path: path.stem)
def test_a_sample_has_its_lab_whole(tmp_path, sample):
    """From 0003 on: a specimen that was corrected, an assembly, a calibration released on it, and a material."""
    workspace = Workspace(shutil.copy(sample, tmp_path))
    single, assembly = (named(workspace, name) for name in ("SIM-MT", "SIM-TWIN"))
    assert (single.log.left_out, single.log.blocks) == (((0, 0, True, "notch"),), ((0, 12, 0.1),))
    assert [version.change.reason for version in history(workspace, single, INCH)] == ["measured again", ""]
    (offered,) = [listed for listed in all_materials(workspace) if listed.saved_id]
    assert fit_specimens([specimen_of(single.log)], FitOptions()).pooled.law.exponent == pytest.approx(
        offered.material.law.exponent
    )
    held = all_calibrations(workspace)[1]
    assert (held.lot, held.evidence.logs, assembly.log.thickness) == ("SIM-7", (assembly.log,), 0.125)
    assert held.calibration.al6061.transition == pytest.approx(23.36, rel=0.01)


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.db"))[3:], ids=lambda path: path.stem)
def test_a_sample_has_its_traffic_log_whole(tmp_path, sample):
    """From 0004 on: a steel bridge with traffic by weight and by stress, which was corrected, confirmed and voided."""
    workspace = Workspace(shutil.copy(sample, tmp_path))
    book = workspace.logbook(workspace.bridge_named("SIM-STEEL").id)
    assert (book.bridge_type.model.member_modulus, book.bridge_type.model.heaviest_vehicle_tons) == (29_000, 70)
    assert sorted((t.crossings, t.vehicle_tons, t.stress_range, t.confirmed, t.voided) for t in book.traffic) == [
        (1, 120, None, "heavy_vehicle", False),
        (5, 80, None, "", True),
        (900, None, 40, "", False),
    ]


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.db"))[4:], ids=lambda path: path.stem)
def test_a_sample_has_its_decisions_on_bridges_whole(tmp_path, sample):
    """From 0005 on: three similar names, of which two are joined and one was parted again; a reading with a lot."""
    workspace = Workspace(shutil.copy(sample, tmp_path))
    joined, parted = (workspace.logbook(workspace.bridge_named(name).id) for name in ("SIM JOIN 1", "SIM-JOIN-1"))
    assert (joined.bridge.name, len(joined.pairs), joined.similar) == ("SIM-JOIN-01", 2, ())
    assert (parted.bridge.name, len(parted.pairs), parted.similar) == ("SIM-JOIN-1", 1, ())
    assert sorted(reading.lot for reading in joined.readings) == ["", "SIM-L1"]


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.db"))[5:], ids=lambda path: path.stem)
def test_a_sample_has_its_upkeep_whole(tmp_path, sample):
    """From 0006 on: a crack with a photo and a study, two decisions, a replaced part, serials and a test's details."""
    workspace = Workspace(shutil.copy(sample, tmp_path))
    book = workspace.logbook(workspace.bridge_named("SIM-UPKEEP").id)
    [assessment] = assess([book], today=book.studies[0].studied_on)
    [verdict] = assessment.cracks
    assert assessment.action.message.startswith("Keep to the limit. Allowed: vehicles of at most 40 tons")
    assert (verdict.crack.length, verdict.crossings, assessment.worst_location) == (0.1, 5240, "Coupon site")
    assert case_of(verdict.study)["loading"]["location"] == "Splice"
    assert [(name, caption, picture[:2]) for name, caption, picture in album(workspace)] == [
        ("SIM-UPKEEP", "Simulated", b"\xff\xd8")
    ]
    assert (book.pairs[0].al6061_serial, book.model.load_class, book.model.locations[0].source) == (
        "B-1",
        70,
        "Simulated",
    )
    assert (named(workspace, "SIM-DETAILS").log.tested_on, named(workspace, "SIM-DETAILS").log.frequency) == (
        day(0),
        10,
    )


def foreign(path):
    path.unlink()
    run_sql(path, "PRAGMA journal_mode = WAL; CREATE TABLE recipes (name)")


def overwrite(path, offset, data):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(data)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_text("bridge,date\n"), "not an FLI database"),
        (foreign, "not an FLI database"),
        (lambda path: path.write_bytes(path.read_bytes()[:30_000]), "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:90]), "is damaged"),
        (lambda path: overwrite(path, 100, b"\xff" * 3000), "is damaged"),
        (lambda path: overwrite(path, 16_384, b"\x07" * 40_000), "is damaged"),
        (lambda path: run_sql(path, "DELETE FROM fli_version"), "is damaged"),
        (lambda path: run_sql(path, "DROP TABLE service"), "is damaged"),
        (lambda path: run_sql(path, "UPDATE calibrations SET definition = '{}'"), "is damaged"),
        (lambda path: run_sql(path, "UPDATE bridge_types SET model = 'x'"), "is damaged"),
        (lambda path: run_sql(path, "UPDATE readings SET taken_on = 'soon'"), "is damaged"),
        (lambda path: run_sql(path, "UPDATE readings SET al2024 = 'long'"), "is damaged"),
        (lambda path: run_sql(path, "DELETE FROM pairs"), "is damaged"),
        (lambda path: run_sql(path, "UPDATE fli_version SET version_num = '9999'"), "newer release"),
    ],
)
def test_a_foreign_damaged_or_newer_file_is_refused_untouched(workspace, spoil, cause):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    path = workspace.database.path
    spoil(path)
    before = path.read_bytes()
    with pytest.raises(FliError, match=cause):
        assess_all(Workspace(path))
    assert (path.read_bytes(), list(path.parent.iterdir())) == (before, [path])


def test_opening_writes_nothing(workspace):
    before = workspace.database.path.read_bytes()
    assert assess_all(Workspace(workspace.database.path)) == []
    assert workspace.database.path.read_bytes() == before


@pytest.mark.parametrize("name", ["new/folder/x.db", "100% Brücke #1.db"])
def test_any_path_or_its_url_will_do(tmp_path, name):
    RecordedBridge(Workspace(tmp_path / name))
    url = sa.URL.create("sqlite", database=str(tmp_path / name)).render_as_string()
    assert [bridge.name for bridge in Workspace(url).bridges()] == ["B-1"]


def test_an_empty_file_becomes_a_database(tmp_path):
    (tmp_path / "x.db").touch()
    assert [item.name for item in Workspace(tmp_path / "x.db").bridge_types()] == ["AVLB"]


def test_a_folder_and_another_kind_of_server_are_refused(tmp_path):
    with pytest.raises(FliError, match="cannot be opened"):
        Workspace(tmp_path)
    with pytest.raises(FliError, match="SQLite file") as refusal:
        Workspace("mysql://user:secret@/fli")
    assert "secret" not in str(refusal.value)


def test_a_failed_creation_leaves_nothing_half_made(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("alembic.op.create_index", lambda *_, **__: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            Workspace(tmp_path / "x.db")
    assert (tmp_path / "x.db").stat().st_size == 0
    assert Workspace(tmp_path / "x.db").bridges() == []


def test_foreign_keys_are_enforced(workspace):
    with pytest.raises(FliError, match="FOREIGN KEY"), workspace.database.writing() as store:
        store.save(store.start_change("test", "recorded"), Reading("no such pair", day(0), *HALF_LIFE))


def test_a_locked_file_is_named_as_such(workspace, monkeypatch):
    monkeypatch.setattr(database, "_WAIT_SECONDS", 0)
    other = Workspace(workspace.database.path)
    with workspace.database.writing(), pytest.raises(FliError, match="in use by another program"):
        RecordedBridge(other)


def test_a_database_that_has_gone_is_not_silently_made_anew(workspace):
    workspace.database.path.unlink()
    with pytest.raises(FliError, match="cannot be opened"):
        RecordedBridge(workspace)
    assert not workspace.database.path.exists()
