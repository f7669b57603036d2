"""A portal with an invented market's catalogs, and short ways to act on it."""

import io
from copy import copy
from functools import cache, cached_property, partial

from flask.testing import FlaskClient
from werkzeug.security import generate_password_hash

from catalogs.updates import CatalogUpdate, UpdateRow
from sicli.accounts import tokens
from sicli.app import create_app
from sicli.filing import in_force
from sicli.filing.attachments import Attachment
from sicli.filing.processing import process_waiting
from sicli.filing.receipt import FilingRequest, Withdrawal, receive
from sicli.registry import catalog_imports
from sicli.sample import Market
from sicli.store import accounts
from sicli.store.accounts import Account, Role
from tests.support.fixtures import CHEAP_HASH

PASSWORD = "una clave de prueba"
ALL_TABLES = (1, 2, 3, 4, 5)
_APPS = {}


@cache
def _password_hash():
    return generate_password_hash(PASSWORD, CHEAP_HASH)


def catalog_update(catalog_rows):
    return CatalogUpdate(
        {
            name: [UpdateRow(name, line, row) for line, row in enumerate(rows, 2)]
            for name, rows in catalog_rows.items()
        }
    )


def files_of(filing, tables=ALL_TABLES):
    return {f"tabla{table}.txt": b"".join(filing.chunks(table)) for table in tables}


class ApiClient(FlaskClient):
    """Paths are under /api/v1."""

    def open(self, path, *args, **options):
        return super().open(f"/api/v1{path}" if isinstance(path, str) else path, *args, **options)

    def upload(self, files, path="/submissions", headers=None, **fields):
        parts = [(io.BytesIO(content), name) for name, content in files.items()]
        return self.post(
            path, data={"files": parts, **fields}, headers=headers, content_type="multipart/form-data"
        )


class Office:
    """`supplier` and `rival` are the codes of its two suppliers, which have two supplies each."""

    def __init__(self, portal, market=None):
        self.portal = portal
        self.market = market or Market(suppliers=2, supplies=4)
        self.supplier, self.rival = self.market.suppliers[0].code, self.market.suppliers[-1].code
        self.load_catalogs(self.market.catalog_rows)

    @cached_property
    def app(self):
        """A copy of the first one built, since describing the API takes longer than most tests."""
        hops = self.portal.settings.proxy_hops
        if hops not in _APPS:
            _APPS[hops] = create_app(self.portal)
        app = copy(_APPS[hops])
        app.config = copy(app.config)
        if hops:  # the middleware still calls the first app
            app.wsgi_app = copy(app.wsgi_app)
            app.wsgi_app.app = partial(type(app).wsgi_app, app)
        app.secret_key = self.portal.keys.session_secret
        app.extensions = app.extensions | {"portal": self.portal}
        return app

    def load_catalogs(self, catalog_rows):
        return catalog_imports.load(self.portal.db, "prueba", catalog_update(catalog_rows))

    def account(self, who=None):
        """`who` is a role or a supplier's code."""
        who = who or self.supplier
        role, supplier = (Role(who), None) if who.islower() else (Role.SUPPLIER, who)
        email = f"{who.lower()}@example.com"
        with self.portal.db.write() as session:
            account = accounts.by_email(session, email)
            if account is None:
                account = Account(email=email, role=role, supplier=supplier, password_hash=_password_hash())
                session.add(account)
        return account

    def token(self, who=None):
        return tokens.create(self.portal.db, "prueba", self.account(who).id, "prueba").token

    def api(self, who=None):
        client = self.anonymous_api()
        client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {self.token(who)}"
        return client

    def anonymous_api(self):
        return ApiClient(self.app, self.app.response_class)

    def send(self, filing=None, tables=ALL_TABLES, *, files=None, at=None, **order):
        """Receives, and gives the id. `filing` is one of the market's, perhaps edited."""
        filing = filing or self.market.filing()
        if files is None:
            files = {} if order.get("nil") or order.get("withdrawal") else files_of(filing, tables)
        attachments = [Attachment(name, io.BytesIO(content)) for name, content in files.items()]
        account = self.account(filing.supplier.code)
        return receive(self.portal, account, FilingRequest(**order), attachments, arrived_at=at).id

    def file(self, *args, **options):
        """Receives and processes, and gives the submission as the API shows it."""
        return self.outcome(self.send(*args, **options))

    def withdraw(self, table, keys, reason="Se reportó por error", **options):
        return self.file(withdrawal=Withdrawal(table, keys, reason), **options)

    def outcome(self, submission_id):
        process_waiting(self.portal)
        return self.submission(submission_id)

    def submission(self, submission_id):
        return self._analyst.get(f"/submissions/{submission_id}").json

    def in_force(self, table, period="201307", supplier=None):
        """The rows, as lists of cells."""
        text = b"".join(in_force.table_text(self.portal.db, table, period, supplier or self.supplier))
        return [line.split("|") for line in text.decode().splitlines()]

    @cached_property
    def _analyst(self):
        return self.api("analyst")


def rules_of(submission):
    return {finding["rule"] for finding in submission["report"]["findings"]}
