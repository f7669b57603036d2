"""The data in force."""

from flask import Blueprint, Response, render_template

from sicli import clock
from sicli.filing import in_force
from sicli.http import downloads
from sicli.http.access import ANYONE_SIGNED_IN, allow
from sicli.http.context import portal, reading
from sicli.store import browsing
from sicli.store.versions import MONTHLY_TABLES
from sicli.web import asked
from sicli.web.sheets import sheet_of
from validators.layouts import LAYOUTS

blueprint = Blueprint("data", __name__, url_prefix="/data")


@blueprint.get("")
@allow(*ANYONE_SIGNED_IN)
def browse() -> str:
    table, supplier = asked.table() or 1, asked.supplier()
    period = _month(table, supplier)
    page = browsing.listed(reading(), asked.window(), table, period, supplier, asked.code("code"))
    return render_template(
        "data/browse.html",
        layout=LAYOUTS[table],
        period=period,
        supplier=supplier,
        page=page,
        sheet=sheet_of(table, page.items),
        options=asked.options(),
    )


@blueprint.get("/tables/<int(min=1,max=5):table>")
@allow(*ANYONE_SIGNED_IN)
def download(table: int) -> Response:
    supplier = asked.supplier()
    period = _month(table, supplier)
    name = "-".join(filter(None, (f"tabla{table}", supplier, period)))
    text = in_force.table_text(portal().db, table, period, supplier)
    return downloads.attachment(text, f"{name}.txt", downloads.TEXT)


def _month(table: int, supplier: str | None) -> str | None:
    if table not in MONTHLY_TABLES:
        return None
    return asked.period() or browsing.latest_month(reading(), table, supplier) or clock.last_closed_period()
