"""What is loaded, and loading more: upload, look at the changes, confirm."""

from collections.abc import Sequence

from flask import Blueprint, Response, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import MultipleFileField

from catalogs.date_ranges import spans
from catalogs.exporting import FORMAT
from catalogs.kinds import folded
from catalogs.tables import TABLES
from sicli.common.errors import ConflictError
from sicli.filing.attachments import Attachment
from sicli.http import downloads
from sicli.http.access import SUPPLIER_OR_STAFF, allow, document_limit
from sicli.http.context import caller, portal, reading
from sicli.http.uploads import attachments, catalog_update
from sicli.registry import catalog_imports
from sicli.store import catalogs, supply_codes
from sicli.store.accounts import STAFF
from sicli.store.paging import Window, slice_of
from sicli.store.supply_codes import RequestStatus
from sicli.web import query_filters, temporary_uploads
from sicli.web.forms.base import Form
from sicli.web.presenters import catalog_preview, catalog_wording

blueprint = Blueprint("catalogs", __name__)

_VERSIONS_PER_PAGE = 10


class UploadForm(Form):
    files = MultipleFileField(
        "Archivos de catálogos o tarifas",
        description="CSV o Excel con el nombre del catálogo, como bars.csv, o un zip con varios.",
        render_kw={"required": True},
    )


@blueprint.context_processor
def _vocabulary() -> dict[str, object]:
    return {"tables": TABLES, "wording": catalog_wording, "latest_format": FORMAT}


@blueprint.route("/catalogs", methods=["GET", "POST"])
@allow(*STAFF, upload=document_limit)
def overview() -> ResponseReturnValue:
    form = UploadForm()
    if preview := form.attempt(lambda: _preview(attachments(request.files.getlist("files")))):
        return preview
    loaded = catalogs.rows(reading())
    page = render_template(
        "catalogs/overview.html",
        form=form,
        loaded=loaded,
        spans={name: spans(listed) for name, listed in loaded.items()},
        versions=catalogs.versions(reading(), query_filters.window(_VERSIONS_PER_PAGE)),
        pending=supply_codes.listed(reading(), Window(), supplier=None, status=RequestStatus.PENDING).total,
    )
    return page, form.http_status


@blueprint.post("/catalogs/previews/<held_id>/<int(max=1000000000):previewed_on>")
@allow(*STAFF)
def confirm(held_id: str, previewed_on: int) -> ResponseReturnValue:
    files = temporary_uploads.held(held_id)
    try:
        version, _ = catalog_imports.load(portal().db, caller().email, catalog_update(files), previewed_on)
    except ConflictError as conflict:
        flash(str(conflict), "warn")
        return _preview(files), 409
    flash(f"Cargó la versión {version} de los catálogos. Ya rige para los envíos y los cargos.")
    return redirect(url_for(".overview"))


@blueprint.get("/catalogs/<name>")
@allow(*SUPPLIER_OR_STAFF)
def rows(name: str) -> str:
    table, search = TABLES.get(name) or abort(404), request.args.get("search", "")
    stored = catalogs.rows(reading()).get(name, [])
    # Stored as text, area 10 comes before area 2.
    found = loaded = (
        sorted(stored, key=lambda row: int(row["demand_area"])) if "demand_area" in table.subject else stored
    )
    if wanted := folded(search.strip()):
        found = [row for row in loaded if wanted in folded(" ".join(row.values()))]
    return render_template(
        "catalogs/rows.html", table=table, page=slice_of(found, query_filters.window()), loaded=len(loaded)
    )


@blueprint.get("/catalogs.zip")
@blueprint.get("/catalogs/versions/<int(max=1000000000):version>.zip")
@allow(*SUPPLIER_OR_STAFF)
def export(version: int | None = None) -> Response:
    name = "catalogs.zip" if version is None else f"catalogs-{version}.zip"
    format_number = query_filters.one_of("format", range(1, FORMAT + 1)) or 1
    return downloads.attachment(
        catalog_imports.as_zip(reading(), version, format_number), name, downloads.ZIP
    )


def _preview(files: Sequence[Attachment]) -> str:
    merged = catalog_imports.preview(reading(), catalog_update(files))
    confirm_url = None
    if any(merged.changes.values()):
        version = catalogs.latest_number(reading())
        confirm_url = url_for(".confirm", held_id=temporary_uploads.hold(files), previewed_on=version)
    return catalog_preview.render(merged, confirm_url)
