"""Suppliers ask for a new supply's code and follow the request. Analysts grant or refuse it."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import SelectField, StringField
from wtforms.validators import DataRequired, Length

from catalogs.entries import Supply
from catalogs.kinds import LEVELS, NO_STAGES, STAGES
from sicli.filing.receipt import LONGEST_REASON
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.context import caller, portal, reading
from sicli.registry import supply_codes as codes
from sicli.store import catalogs, supply_codes
from sicli.store.accounts import STAFF, Role
from sicli.store.supply_codes import SupplyCodeRequest
from sicli.web import query_filters
from sicli.web.forms.base import Form, prose_field
from sicli.web.presenters import list_exports
from sicli.web.presenters.statuses import CODE_REQUEST_STATUSES

blueprint = Blueprint("supply_codes", __name__, url_prefix="/supply-code-requests")
blueprint.add_app_template_global(lambda: CODE_REQUEST_STATUSES, "code_request_statuses")

_DEMAND_AREAS = [str(area) for area in range(1, 16)]
_STAGE_SEQUENCES = [
    "+".join(STAGES[first:end]) for first in range(len(STAGES)) for end in range(first + 1, len(STAGES) + 1)
]


def _text(label: str, longest: int, description: str = "", *, required: bool = False) -> StringField:
    checks = [*([DataRequired()] if required else []), Length(max=longest)]
    return StringField(label, checks, filters=[lambda text: (text or "").strip()], description=description)


def _choice(label: str, values: list[str], **named: str) -> SelectField:
    choices = {"": "Sin indicar"} | named | {value: value for value in values}
    return SelectField(label, choices=choices, default="")


class RequestForm(Form):
    name = _text(
        "Denominación del suministro",
        100,
        "Como figurará en la Tabla 2. La verán todas las empresas.",
        required=True,
    )
    ruc = _text("RUC del usuario libre", 20, required=True)
    address = _text("Dirección (opcional)", 100)
    ubigeo = _text("Ubigeo (opcional)", 6, "Los 6 dígitos del distrito, como 150101.")
    point = _text(
        "Punto de suministro (opcional)",
        20,
        "Su código en el cuadro de barras. Con él se comprueba que el suministro no tenga ya un código.",
    )


class GrantForm(Form):
    code = _text("Código", 20, "Puede cambiar el sugerido por cualquier otro libre.", required=True)
    demand_area = _choice("Área de demanda", _DEMAND_AREAS)
    level = _choice("Nivel de tensión", list(LEVELS))
    stages = _choice("Etapas desde la BRG", _STAGE_SEQUENCES, **{NO_STAGES: "Ninguna: está en la BRG"})
    distributor = _text(
        "Distribuidora", 100, "Solo si usa su red, y como figura en los cargos de distribución."
    )
    sector = _text("Sector típico", 20)
    large_user = _choice("Es gran usuario", [], yes="Sí", no="No")

    @property
    def details(self) -> dict[str, str]:
        return {
            name: value for name, value in self.data.items() if value and name not in ("code", "csrf_token")
        }


class RefusalForm(Form):
    reason = prose_field("Motivo", LONGEST_REASON, "La empresa lo leerá.")


@blueprint.get("")
@allow(*SUPPLIER_OR_STAFF)
def listed() -> ResponseReturnValue:
    page = supply_codes.listed(reading(), list_exports.window(), supplier=query_filters.supplier())
    if list_exports.is_requested():
        return list_exports.CODE_REQUESTS.response(page)
    return render_template("supply_codes/list.html", page=page)


@blueprint.route("/new", methods=["GET", "POST"])
@allow(Role.SUPPLIER)
def ask() -> ResponseReturnValue:
    form = RequestForm()
    given = {field.name: field.data for field in form if field.name != "csrf_token"}
    existing = _existing(form.ruc.data, form.point.data.upper()) if form.validate_on_submit() else {}
    # The button names the codes that it was shown with, so a change of RUC or point warns again.
    is_warned = request.form.get("despite", "") == " ".join(existing) or not existing
    if is_warned and (asked := form.attempt(lambda: codes.request_code(portal(), caller(), **given))):
        return _done(asked, "Recibimos su solicitud.")
    return render_template("supply_codes/new.html", form=form, existing=existing), form.http_status


def _existing(ruc: str, point: str | None) -> dict[str, Supply | None]:
    """Only what the catalog shows to everyone: not who serves each supply."""
    supplies = catalogs.current(reading()).supplies
    return {code: supplies.latest(code) for code in supply_codes.existing_codes(reading(), ruc, point)}


@blueprint.get("/<request_id>")
@allow(*SUPPLIER_OR_STAFF)
def show(request_id: str) -> str:
    return _page(request_id)


@blueprint.post("/<request_id>/grant")
@allow(*STAFF)
def grant(request_id: str) -> ResponseReturnValue:
    form = GrantForm()
    if granted := form.attempt(
        lambda: codes.grant(portal(), caller(), request_id, form.code.data, form.details)
    ):
        listing = (
            "Ya figura en el catálogo de suministros."
            if catalogs.current(reading()).supplies
            else "Aún no hay catálogo de suministros: inclúyalo cuando lo cargue."
        )
        return _done(granted, f"Otorgó el código {granted.code}. {listing}")
    return _page(request_id, grant_form=form), form.http_status


@blueprint.post("/<request_id>/refuse")
@allow(*STAFF)
def refuse(request_id: str) -> ResponseReturnValue:
    form = RefusalForm()
    if refused := form.attempt(lambda: codes.refuse(portal(), caller(), request_id, form.reason.data)):
        return _done(refused, "Denegó la solicitud.")
    return _page(request_id, refusal_form=form), form.http_status


def _page(
    request_id: str, grant_form: GrantForm | None = None, refusal_form: RefusalForm | None = None
) -> str:
    code_request, known = supply_codes.get(reading(), caller(), request_id), catalogs.current(reading())
    is_to_decide = caller().role in STAFF and not code_request.decided_at
    suggested = codes.suggested_code(reading()) if is_to_decide else None
    return render_template(
        "supply_codes/show.html",
        has_catalog=bool(known.supplies),
        asked=code_request,
        existing=_existing(code_request.ruc, code_request.point),
        district=known.ubigeo.latest(code_request.ubigeo),
        grant_form=grant_form or GrantForm(formdata=None, code=suggested),
        refusal_form=refusal_form or RefusalForm(formdata=None),
    )


def _done(code_request: SupplyCodeRequest, message: str) -> ResponseReturnValue:
    flash(message)
    return redirect(url_for(".show", request_id=code_request.id))
