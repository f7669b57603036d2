import errno
import shutil
import stat
from contextlib import ExitStack, closing
from dataclasses import replace
from unittest.mock import Mock

import pytest
import zstandard
from click.testing import CliRunner
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sqlalchemy import inspect, select, text

from sicli import backup, keys
from sicli.backup import archive, restoring, values
from sicli.certificates import envelope
from sicli.cli import cli
from sicli.common.errors import ConflictError, InputError, SetupError
from sicli.portal import Portal
from sicli.settings import Settings
from sicli.store import schema
from tests.store import furnishing
from tests.store.write_release import RELEASES
from tests.support.fixtures import new_environment
from tests.support.office import Office

pytestmark = pytest.mark.database

STORED = min(RELEASES.glob("*/backup.zst"))


@pytest.fixture
def blank(tmp_path):
    """Makes installations that have no tables yet, on the engine under test."""
    with ExitStack() as stack:

        def make(name, *, sqlite=False):
            home = tmp_path / name
            variables = {"SICLI_HOME": str(home)} if sqlite else stack.enter_context(new_environment(home))
            return stack.enter_context(closing(Portal(Settings.from_env(variables))))

        yield make


def contents(portal):
    with portal.db.read() as session:
        return {
            name: session.execute(select(table).order_by(*table.primary_key)).all()
            for name, table in schema.metadata().tables.items()
        }


def tables_of(portal):
    with portal.db.read() as session:
        return inspect(session.connection()).get_table_names()


def test_a_store_moves_to_sqlite_and_back_with_every_value_and_goes_on_filing(
    office, portal, blank, tmp_path
):
    furnishing.furnish(office)
    there, back, file = blank("there", sqlite=True), blank("back"), tmp_path / "respaldo"

    for source, target in ((portal, there), (there, back)):
        backup.save(source.db, file)
        backup.restore(target.db, file)
        assert contents(target) == contents(portal)

    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert Office(back).file()["status"] == "accepted"


def test_certificates_verify_after_a_restore_under_a_new_key(office, portal, blank, tmp_path):
    old = office.file(tables=[1])["id"]
    backup.save(portal.db, tmp_path / "respaldo")
    restored = blank("restored")
    backup.restore(restored.db, tmp_path / "respaldo")

    with closing(Portal.open(replace(restored.settings, signing_key=keys.generate()))) as rotated:
        after = Office(rotated)
        new = after.file(tables=[1])["id"]
        certificates, published = furnishing.certificates(after.api()), after.api().get("/keys").json

    assert certificates[old]["key_id"] != certificates[new]["key_id"]
    assert [envelope.verify(certificates[each], published)["submission"] for each in (old, new)] == [old, new]


def test_a_backup_is_of_one_moment_while_filings_go_on(office, portal, blank, tmp_path, monkeypatch):
    office.file(tables=[1])
    before, plain = contents(portal), values.to_json

    def file_meanwhile(value):
        monkeypatch.undo()
        assert office.file()["status"] == "accepted"
        return plain(value)

    monkeypatch.setattr(values, "to_json", file_meanwhile)
    backup.save(portal.db, tmp_path / "respaldo")

    backup.restore((restored := blank("restored")).db, tmp_path / "respaldo")
    assert contents(restored) == before != contents(portal)


def test_a_backup_that_fails_leaves_the_last_one_and_nothing_else(portal, tmp_path, monkeypatch):
    (folder := tmp_path / "respaldos").mkdir()
    shutil.copy(STORED, folder / "respaldo")
    monkeypatch.setattr("os.fsync", Mock(side_effect=OSError(errno.ENOSPC, "No space left on device")))

    with pytest.raises(SetupError, match="no hay espacio"):
        backup.save(portal.db, folder / "respaldo")

    assert [file.read_bytes() for file in folder.iterdir()] == [STORED.read_bytes()]


def test_a_backup_overwrites_nothing_but_a_backup_and_not_with_a_missing_database(portal, blank, tmp_path):
    (tmp_path / "notas").write_text("importante")
    shutil.copy(STORED, tmp_path / "respaldo")

    with pytest.raises(SetupError, match="no es un respaldo"):
        backup.save(portal.db, tmp_path / "notas")
    with pytest.raises(SetupError, match="No hay una base de datos"):
        backup.save(blank("mistyped").db, tmp_path / "respaldo")


def test_tables_that_are_not_ours_are_left_out_and_left_alone(portal, tmp_path):
    portal.queue.prepare()
    with portal.db.write() as session:
        session.execute(text("CREATE TABLE ajena AS SELECT 1 AS dato"))

    backup.save(portal.db, tmp_path / "respaldo")
    backup.restore(portal.db, tmp_path / "respaldo")

    assert ("ajena" in tables_of(portal), list(archive.rows(tmp_path / "respaldo"))) == (True, [])


def test_a_database_that_holds_data_is_refused_untouched(office, portal):
    before = contents(portal)

    with pytest.raises(ConflictError, match="ya tiene datos"):
        backup.restore(portal.db, STORED)

    assert contents(portal) == before


def test_a_restore_that_fails_at_its_end_leaves_nothing_and_can_be_repeated(blank, monkeypatch):
    target, fill = blank("target"), restoring._insert_rows

    def fill_until_the_curves(session, table, rows):
        fill(session, table, rows)
        if table.name == "curves":
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(restoring, "_insert_rows", fill_until_the_curves)
        with pytest.raises(KeyboardInterrupt):
            backup.restore(target.db, STORED)

    assert tables_of(target) == []
    backup.restore(target.db, STORED)
    assert contents(target)["curves"]


def test_a_later_release_backs_up_this_schema_and_migrates_what_it_restores(
    portal, blank, tmp_path, monkeypatch
):
    backup.restore(portal.db, STORED)
    config = schema.alembic_config()
    later = shutil.copytree(config.get_main_option("script_location"), tmp_path / "migrations")
    with portal.db.read() as session:
        (later / "versions" / "later.py").write_text(
            f"from alembic import op\nrevision, down_revision = 'later', {schema.revision(session)!r}\n"
            "def upgrade():\n    op.execute('ALTER TABLE accounts RENAME COLUMN email TO mailbox')\n"
        )
    config.set_main_option("script_location", str(later))
    monkeypatch.setattr(schema, "alembic_config", lambda: config)
    schema.upgrade((target := blank("target")).db)

    backup.save(portal.db, tmp_path / "respaldo")
    backup.restore(target.db, tmp_path / "respaldo")

    with target.db.read() as session:
        assert "analyst@example.com" in session.scalars(text("SELECT mailbox FROM accounts")).all()


@pytest.mark.parametrize(("version", "revision"), [(archive.VERSION + 1, "0001"), (archive.VERSION, "9999")])
def test_a_backup_of_a_later_release_asks_for_that_release(portal, tmp_path, monkeypatch, version, revision):
    with monkeypatch.context() as patch, (tmp_path / "respaldo").open("wb") as file:
        patch.setattr(archive, "VERSION", version)
        archive.write(file, archive.Header(revision, "2040-01-01T00:00:00+00:00"), [])

    with pytest.raises((InputError, SetupError), match="versión más nueva"):
        backup.restore(portal.db, tmp_path / "respaldo")
    assert "submissions" in tables_of(portal)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, STORED.stat().st_size - 4), st.sampled_from(["cut", "altered", "edited"]))
def test_damage_anywhere_in_the_file_is_named(tmp_path, place, damage):
    data = bytearray(STORED.read_bytes())
    if damage == "edited":
        data = bytearray(zstandard.ZstdDecompressor().decompressobj().decompress(data))
    data[place:] = b"" if damage == "cut" else bytes([data[place] ^ 0xFF]) + data[place + 1 :]
    (tmp_path / "respaldo").write_bytes(zstandard.compress(data) if damage == "edited" else data)

    with pytest.raises(InputError, match=r"dañado|cortado"):
        archive.check(tmp_path / "respaldo")


def test_both_commands_say_what_becomes_of_the_keys(environment, tmp_path):
    restored = CliRunner().invoke(cli, ["restore", str(STORED)], env=environment)
    saved = CliRunner().invoke(cli, ["backup", str(tmp_path / "respaldo")], env=environment)

    assert [(each.exit_code, "claves privadas" in each.output) for each in (restored, saved)] == [
        (0, True)
    ] * 2
    assert ("SICLI_SIGNING_KEY" if "DATABASE_URL" in environment else "ninguna todavía") in saved.output


def test_a_backup_names_the_keys_to_keep_apart(portal, environment, tmp_path):
    assert portal.keys

    saved = CliRunner().invoke(cli, ["backup", str(tmp_path / "respaldo")], env=environment)

    assert ("SICLI_SECRET_KEY" if "DATABASE_URL" in environment else "secret.key") in saved.output


def test_a_backup_that_fills_the_disk_halfway_leaves_no_query_open(office, portal, tmp_path, monkeypatch):
    given = []

    def fill_the_disk(_file, _header, entries):
        given.append(entries)
        next(entries), next(entries)
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(archive, "write", fill_the_disk)
    with pytest.raises(SetupError, match="no hay espacio"):
        backup.save(portal.db, tmp_path / "respaldo")

    assert list(given[0]) == []  # left open, its query would be closed after the database, with a traceback
