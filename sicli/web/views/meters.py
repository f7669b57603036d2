"""From meters' exports to Table 4: upload them, say whose each is, look at the curves, and file.

The curves have a page of their own, with nothing to edit, so what is filed is what that page shows.
"""

import tempfile
from collections.abc import Iterator

from flask import (
    Blueprint,
    Response,
    abort,
    flash,
    redirect,
    render_template,
    request,
    stream_with_context,
    url_for,
)
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, MultipleFileField

from sicli.analysis.supplies import charts
from sicli.analysis.supplies.load_profile import build_profile
from sicli.common.errors import InputError
from sicli.filing import meters
from sicli.filing.attachments import Attachment, in_megabytes
from sicli.filing.in_force import SupplierData
from sicli.filing.receipt import FilingRequest, receive
from sicli.http import downloads
from sicli.http.access import allow, document_limit, submission_limit
from sicli.http.context import caller, portal
from sicli.http.uploads import attachments
from sicli.settings import Settings
from sicli.store import catalogs
from sicli.store.accounts import Role
from sicli.store.paging import slice_of
from sicli.store.submissions import Submission
from sicli.web import meter_drafts, query_filters
from sicli.web.forms.base import Form
from sicli.web.forms.meters import MARKS, MeterForm
from sicli.web.meter_drafts import CURVES_A_PAGE, Draft, Table
from sicli.web.presenters.chart_widths import chart_width
from validators.meters.quarter_hours import CurveKey, table_text
from validators.model.records import Contract
from validators.model.timeline import Timeline

blueprint = Blueprint("meters", __name__, url_prefix="/upload/meters")

_READING, _DRAFT, _TABLE = "meters-reading", "meters-draft", "meters-table"


class ExportsForm(Form):
    files = MultipleFileField(
        "Archivos de los medidores",
        description="Texto, CSV, Excel o un .zip, tal como los exporta el programa del medidor.",
        render_kw={"required": True},
    )


class TableForm(Form):
    dry_run = BooleanField()
    files = MultipleFileField(
        "Tabla 5, si la presenta junto con estas curvas",
        description="Las dos tablas se comparan entre sí, y se aceptan o se rechazan juntas.",
    )


def _exports_limit(settings: Settings) -> int:
    return min(submission_limit(settings), meter_drafts.MOST_BYTES)


@blueprint.route("", methods=["GET", "POST"])
@allow(Role.SUPPLIER, upload=_exports_limit)
def upload() -> ResponseReturnValue:
    form = ExportsForm()
    if draft := form.attempt(_start):
        return _onwards(draft)
    remembered, timeline = _on_file()
    page = render_template(
        "meters/upload.html",
        form=form,
        remembered=remembered,
        known=timeline.catalogs,
        most_meters=meter_drafts.MOST_METERS,
        size_limit=in_megabytes(_exports_limit(portal().settings)),
    )
    return page, form.http_status


@blueprint.post("/forget")
@allow(Role.SUPPLIER)
def forget() -> ResponseReturnValue:
    meters.forget(portal().db, caller(), request.form.get("meter", ""))
    flash("El portal olvidó ese medidor. La próxima vez le preguntará de qué suministro es.")
    return redirect(url_for(".upload"), 303)


@blueprint.get("/reading/<held_id>")
@allow(Role.SUPPLIER)
def progress(held_id: str) -> ResponseReturnValue:
    """Reads some more files. The page that it shows asks for the next ones."""
    draft = meter_drafts.held(Draft, held_id, _READING)
    meter_drafts.read_some(draft)
    if not draft.unread:
        return _onwards(draft)
    following = url_for(".progress", held_id=meter_drafts.hold(draft, _READING))
    return render_template("meters/progress.html", draft=draft, following=following)


@blueprint.route("/<held_id>", methods=["GET", "POST"])
@allow(Role.SUPPLIER)
def review(held_id: str) -> ResponseReturnValue:
    draft = meter_drafts.held(Draft, held_id, _DRAFT)
    form = MeterForm(draft, str(caller().supplier), *_on_file())
    if is_posted := request.method == "POST":
        form.take(request.form)
        if draft.unread:
            return _onwards(draft)
        held_id = meter_drafts.hold(draft, _DRAFT)
        if form.done and (not form.pending or "partial" in request.form) and (table := form.table(held_id)):
            meters.remember(portal().db, caller(), form.to_remember())
            return redirect(url_for(".curves", table_id=meter_drafts.hold(table, _TABLE)), 303)
    page = render_template("meters/review.html", form=form, held_id=held_id, is_posted=is_posted, marks=MARKS)
    return page, 422 if is_posted else 200


@blueprint.route("/tables/<table_id>", methods=["GET", "POST"])
@allow(Role.SUPPLIER, upload=document_limit)
def curves(table_id: str) -> ResponseReturnValue:
    table, form = meter_drafts.held(Table, table_id, _TABLE), TableForm()
    if submission := form.attempt(lambda: _receive(table, form)):
        return redirect(url_for("web.result.show", submission_id=submission.id), 303)
    page = render_template(
        "meters/curves.html",
        form=form,
        table=table,
        table_id=table_id,
        page=slice_of(table.curves, query_filters.window(CURVES_A_PAGE)),
        known=_on_file()[1].catalogs,
    )
    return page, form.http_status


@blueprint.get("/tables/<table_id>.txt")
@allow(Role.SUPPLIER)
def download(table_id: str) -> Response:
    table = meter_drafts.held(Table, table_id, _TABLE)
    return downloads.attachment(stream_with_context(_text(table)), _file_name(table), downloads.TEXT)


@blueprint.get("/tables/<table_id>/<int(max=100000):position>.svg")
@allow(Role.SUPPLIER)
def chart(table_id: str, position: int) -> Response:
    table, (_, timeline) = meter_drafts.held(Table, table_id, _TABLE), _on_file()
    if position >= len(table.curves):
        abort(404)
    curve = table.page(position // CURVES_A_PAGE)[position % CURVES_A_PAGE]
    profile = build_profile(
        curve.as_curve(table.period), timeline.contracts(curve.key.supply), timeline.catalogs
    )
    return downloads.chart(charts.load_curve(profile, chart_width()).encode())


def _start() -> Draft:
    if not (files := attachments(request.files.getlist("files"))):
        raise InputError("No eligió ningún archivo. Elija la exportación de al menos un medidor.")
    return meter_drafts.start(files)


def _onwards(draft: Draft) -> ResponseReturnValue:
    if draft.unread:
        return redirect(url_for(".progress", held_id=meter_drafts.hold(draft, _READING)), 303)
    # The proposals are kept in the draft, so that a post is compared with the codes that its user saw.
    for each in MeterForm(draft, str(caller().supplier), *_on_file()).assignments:
        each.meter.codes = each.codes
    return redirect(url_for(".review", held_id=meter_drafts.hold(draft, _DRAFT)), 303)


def _on_file() -> tuple[dict[str, CurveKey], Timeline]:
    """The supplier's meters and contracts, in a session that is closed before any long work."""
    supplier = str(caller().supplier)
    contracts = Contract.from_rows(SupplierData(portal().db, supplier).rows(3, None))
    with portal().db.read() as session:
        return meters.remembered(session, supplier), Timeline(catalogs.current(session), contracts)


def _text(table: Table) -> Iterator[bytes]:
    return (table_text(table.page(number)) for number in range(len(table.blob_ids)))


def _file_name(table: Table) -> str:
    return f"tabla4-{table.period}.txt"


def _receive(table: Table, form: TableForm) -> Submission:
    with tempfile.TemporaryFile() as text:
        text.writelines(_text(table))
        files = [Attachment(_file_name(table), text), *attachments(request.files.getlist("files"))]
        filing = FilingRequest(table.period, form.dry_run.data)
        return receive(portal(), caller(), filing, files)
