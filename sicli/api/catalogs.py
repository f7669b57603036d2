from dataclasses import asdict

from flask import Response
from marshmallow import Schema, fields, validate

from catalogs.exporting import FORMAT
from sicli.analysis.charges import impact
from sicli.api.common import PageQuery, decimal_field, file_field, page_schema, window
from sicli.api.routing import Arguments, Blueprint
from sicli.http import downloads
from sicli.http.access import SUPPLIER_OR_STAFF, allow, document_limit
from sicli.http.context import caller, portal, reading
from sicli.http.uploads import attachments, catalog_update
from sicli.registry import catalog_imports, codes_in_use
from sicli.store import catalogs
from sicli.store.accounts import STAFF
from sicli.store.catalogs import CatalogVersion
from sicli.store.paging import Page

blueprint = Blueprint("catalogs", "Catálogos y tarifas, con sus versiones.")

_VERSION = validate.Range(0, 1_000_000_000)


class VersionQuery(Schema):
    version = fields.Integer(load_default=None, validate=_VERSION)
    format = fields.Integer(
        load_default=1,
        validate=validate.Range(1, FORMAT),
        metadata={
            "description": "El 2 agrega el factor del FOSE y las tarifas adoptadas; SICLI 1.0.0 no lo lee. "
            "El 3, los días de cierre, las fusiones y los días no laborables; SICLI 1.1.0 no lo lee."
        },
    )


class CatalogImportForm(Schema):
    files = fields.List(file_field(), required=True)
    dry_run = fields.Boolean(load_default=False, metadata={"description": "Solo muestra los cambios."})
    previewed_on = fields.Integer(
        load_default=None, validate=_VERSION, metadata={"description": "Responde 409 si ya hay otra versión."}
    )


class MonthImpactSchema(Schema):
    period = fields.String(required=True)
    verdicts = fields.Integer(
        required=True, metadata={"description": "Cargos que cambian de resultado o certeza."}
    )
    soles = decimal_field(description="Cuánto se mueven los importes esperados.")
    overbilled_before = decimal_field()
    overbilled_after = decimal_field()


class ImpactSchema(Schema):
    months = fields.List(fields.Nested(MonthImpactSchema), required=True)
    unexamined = fields.List(fields.String(), metadata={"description": "Otros meses que pueden cambiar."})


class CatalogImportSchema(Schema):
    version = fields.Integer(metadata={"description": "La nueva; con dry_run, la vigente."})
    dry_run = fields.Boolean()
    changes = fields.Dict(keys=fields.String(), values=fields.Dict())
    notices = fields.List(fields.String())
    warnings = fields.List(fields.String(), metadata={"description": "Códigos en uso que quedan fuera."})
    questions = fields.List(fields.String(), metadata={"description": "Valores que parecen mal escritos."})
    impact = fields.Nested(ImpactSchema, metadata={"description": "Solo con dry_run."})


class CatalogVersionSchema(Schema):
    version = fields.Integer(attribute="number")
    imported_at = fields.AwareDateTime()
    actor = fields.String()
    counts = fields.Dict()


@blueprint.get("/catalogs.zip")
@allow(*SUPPLIER_OR_STAFF)
@blueprint.arguments(VersionQuery, location="query")
@blueprint.download(downloads.ZIP)
def export(query: Arguments) -> Response:
    """Descarga los catálogos, para validar sin conexión."""
    return downloads.attachment(
        catalog_imports.as_zip(reading(), query["version"], query["format"]), "catalogs.zip", downloads.ZIP
    )


@blueprint.get("/catalog-versions")
@allow(*STAFF)
@blueprint.arguments(PageQuery, location="query")
@blueprint.response(200, page_schema("versions", CatalogVersionSchema))
def versions(query: Arguments) -> Page[CatalogVersion]:
    """Lista las cargas de catálogos."""
    return catalogs.versions(reading(), window(query))


@blueprint.post("/catalog-versions")
@allow(*STAFF, upload=document_limit)
@blueprint.arguments(CatalogImportForm, location="multipart")
@blueprint.response(200, CatalogImportSchema)
def load(form: Arguments) -> dict[str, object]:
    """Carga catálogos o tarifas, todo o nada."""
    update = catalog_update(attachments(form["files"]))
    if form["dry_run"]:
        version, merged = catalogs.latest_number(reading()), catalog_imports.preview(reading(), update)
        effect = impact.of_load(portal(), reading(), merged)
        preview = {"impact": effect, "questions": effect.questions}
    else:
        version, merged = catalog_imports.load(portal().db, caller().email, update, form["previewed_on"])
        preview = {"questions": impact.questions(merged)}
    return {
        "version": version,
        "dry_run": form["dry_run"],
        "changes": {name: asdict(changes) for name, changes in merged.changes.items()},
        "notices": merged.notices,
        "warnings": codes_in_use.warnings(reading(), merged, version if form["dry_run"] else version - 1),
        **preview,
    }
