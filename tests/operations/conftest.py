import sys

import pytest

from sicli.sample import Market
from sicli.store import health
from sicli.worker.supervisor import scratch_root
from tests.operations.deployment import Deployment
from tests.operations.processes import wait_for
from tests.operations.traps import Traps
from tests.support.fixtures import new_environment

pytest.register_assert_rewrite("tests.operations.filer")

QUICK = {"SICLI_LEASE_SECONDS": "1", "SICLI_WEB_PROCESSES": "1"}
_SUPPLIERS = 40


def pytest_collection_modifyitems(items):
    for item in items:
        if "_shared" in item.fixturenames:
            item.add_marker("database")


def trapped(variables, folder):
    if sys.platform != "linux":
        pytest.skip("processes are followed through /proc")
    traps = Traps(folder / "traps")
    started = Deployment(variables | QUICK | traps.variables, folder)
    started.traps = traps
    return started


@pytest.fixture
def deployment(environment, tmp_path):
    """With nothing started yet, and no tables."""
    with trapped(environment, tmp_path) as own:
        yield own


@pytest.fixture(scope="package")
def _shared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("running")
    with new_environment(folder / "home") as variables, trapped(variables, folder) as shared:
        market = Market(suppliers=_SUPPLIERS, supplies=_SUPPLIERS)
        shared.open_office(market)
        shared.unused_suppliers = (supplier.code for supplier in market.suppliers)
        shared.server, shared.working = shared.web(), shared.worker()
        yield shared


@pytest.fixture
def running(_shared):
    """A web `server` and a worker, `working`. Tests share them, since starting is what takes time."""
    if not _shared.working.running:
        _shared.working = _shared.worker()
    wait_for(lambda: _is_idle(_shared.office.portal), "earlier tests' work to end")
    return _shared


def _is_idle(portal):
    with portal.db.read() as session:
        unfinished = health.measure(session).queue_depth
    return not (unfinished or any(scratch_root(portal).glob("*")))


@pytest.fixture
def filer(running):
    """A supplier that has filed nothing."""
    from tests.operations.filer import Filer

    return Filer(running, running.server, next(running.unused_suppliers))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """A failure shows what the processes logged."""
    report = yield
    if report.failed:
        used = {each for each in getattr(item, "funcargs", {}).values() if isinstance(each, Deployment)}
        for process in (process for each in used for process in each.processes[-4:]):
            lines = [line for line in process.output.splitlines() if '"status": 200' not in line]
            report.sections.append((str(process.log), "\n".join(lines[-10:])))
    return report
