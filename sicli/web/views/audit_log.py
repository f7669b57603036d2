"""The audit log's page, for admins."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue
from wtforms import DateField, SelectField, StringField
from wtforms.validators import Optional

from sicli.http.access import allow
from sicli.http.context import reading
from sicli.store import audit
from sicli.store.accounts import Role
from sicli.web.forms.base import Form
from sicli.web.presenters import audit_wording, list_exports

blueprint = Blueprint("audit_log", __name__)


def _plain(text: str | None) -> str:
    return (text or "").strip().lower()


class Filters(Form):
    actor = StringField("Quién (correo)", filters=[_plain])
    action = SelectField("Qué hizo", default="", choices={"": "Todo"} | audit.ACTIONS)
    subject = StringField("Sobre (correo, código o id.)", filters=[lambda text: (text or "").strip()])
    until = DateField("Hasta el día", [Optional()])


@blueprint.get("/audit-log")
@allow(Role.ADMIN)
def listed() -> ResponseReturnValue:
    form = Filters(request.args, meta={"csrf": False})
    filters = form.data
    search = audit_wording.without_noun(filters.pop("subject"))
    entries = (
        audit.listed(reading(), list_exports.window(), search=search, **filters) if form.validate() else None
    )
    if entries and list_exports.is_requested():
        return list_exports.AUDIT_LOG.response(entries)
    page = render_template(
        "audit_log/list.html", form=form, page=entries, search=search, wording=audit_wording
    )
    return page, form.http_status
