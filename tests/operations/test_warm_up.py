from sqlalchemy.exc import OperationalError

from sicli.analysis import overview
from sicli.app import create_app
from sicli.serving import warm_up


def test_every_template_is_compiled_even_if_the_database_is_away(portal, monkeypatch, caplog):
    def away(*_):
        raise OperationalError(None, None, ConnectionError())

    monkeypatch.setattr(overview, "for_staff", away)
    app = create_app(portal)

    warm_up.run(app)

    assert {name for _, name in app.jinja_env.cache} == set(app.jinja_env.list_templates())
    assert "could not read the store" in caplog.text
