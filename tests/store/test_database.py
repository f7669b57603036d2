import re
from contextlib import closing

import pytest
from psycopg.conninfo import conninfo_to_dict

from sicli.portal import Portal
from sicli.settings import Settings
from sicli.store import database
from tests.operations.processes import free_port
from tests.support.commands import sicli
from tests.support.postgresql import POSTGRESQL_URL


def test_a_write_inside_a_write_is_refused_instead_of_waiting_for_ever(portal):
    with portal.db.write(), pytest.raises(RuntimeError, match="inside a write"), portal.db.write():
        pass


@pytest.mark.parametrize("scheme", ["postgres", "postgresql", "postgresql+psycopg"])
def test_a_url_with_several_hosts_asks_for_the_primary_and_keeps_its_own_options(scheme):
    url = f"{scheme}://ana:a%2F%C3%B1@127.0.0.1:5432,[::1]:5433/sicli?connect_timeout=3"

    given = conninfo_to_dict(
        database.connection_string(Settings.from_env({"DATABASE_URL": url}).database_url)
    )

    names = ("host", "port", "password", "target_session_attrs", "connect_timeout", "keepalives_idle")
    assert [given[name] for name in names] == ["127.0.0.1,::1", "5432,5433", "a/ñ", "read-write", "3", "20"]


@pytest.mark.skipif(not POSTGRESQL_URL, reason="needs PostgreSQL")
def test_the_store_and_the_queue_pass_over_a_host_that_is_down(environment):
    url = re.sub(r"://([^/]*@)?", rf"\g<0>127.0.0.1:{free_port()},", environment["DATABASE_URL"], count=1)

    with closing(Portal.open(Settings.from_env(environment | {"DATABASE_URL": url}))) as portal:
        assert portal.queue.is_empty()


@pytest.mark.parametrize("password", ["secreto/2", "1/secreto", "a@secreto", "secreto%zz", "1/?secreto"])
def test_a_database_password_that_needs_escaping_is_refused_by_name_and_not_repeated(tmp_path, password):
    url = f"postgres://ana:{password}@127.0.0.1:{free_port()}/sicli"

    refused = sicli("db", "upgrade", env={"SICLI_HOME": str(tmp_path), "DATABASE_URL": url})

    assert (refused.status, "DATABASE_URL no se entiende" in refused.stderr) == (2, True)
    assert "secreto" not in refused.stderr
