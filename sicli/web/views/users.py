"""An admin's pages for accounts. A new user gets a link by mail, or a password that is shown once."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import BooleanField, EmailField, SelectField
from wtforms.validators import InputRequired

from sicli.accounts import password_links, users
from sicli.common.email_addresses import accented_domain
from sicli.http.access import allow
from sicli.http.context import caller, portal, reading
from sicli.store import accounts, catalogs, outbox
from sicli.store.accounts import Account, Role
from sicli.web.forms.base import Form
from sicli.web.forms.tokens import token_panel
from sicli.web.presenters import list_exports
from sicli.web.presenters.roles import ROLE_NAMES

blueprint = Blueprint("users", __name__, url_prefix="/users")

_LETTERS_SHOWN = 5


class RoleForm(Form):
    role = SelectField(
        "Rol",
        choices=ROLE_NAMES,
        description="Una empresa presenta y ve solo lo suyo. Un analista revisa a todas. Un administrador "
        "además gestiona usuarios. Un lector solo descarga las tablas aceptadas.",
    )
    supplier = SelectField(
        "Empresa",
        filters=[lambda code: code or ""],
        description="Solo para el rol de empresa. La lista viene del catálogo.",
    )

    def __init__(self, user: Account | None = None) -> None:
        super().__init__(obj=user)
        own = {user.supplier: user.supplier} if user and user.supplier else {}
        known = {entry.code: f"{entry.code}: {entry.name}" for entry in catalogs.current(reading()).suppliers}
        self.supplier.choices = {"": "Ninguna"} | own | known


class NewUserForm(RoleForm):
    email = EmailField("Correo electrónico", [InputRequired()], render_kw={"autocomplete": "off"})
    invite = BooleanField(
        "Enviarle una invitación por correo",
        default=True,
        description="Sin marcar, el portal genera una contraseña para que usted se la entregue.",
    )


class ChangeForm(RoleForm):
    email = EmailField(
        "Correo electrónico",
        description="Es también su usuario. Si lo cambia, los enlaces enviados al anterior dejan de servir.",
        render_kw={"autocomplete": "off", "required": True},
    )
    active = BooleanField(
        "Cuenta activa",
        description="Sin marcar, no puede ingresar ni usar sus tokens. Lo presentado se conserva.",
    )


@blueprint.context_processor
def _template_values() -> dict[str, object]:
    return {"role_names": ROLE_NAMES, "sends_links": password_links.can_be_sent(portal().settings)}


@blueprint.get("")
@allow(Role.ADMIN)
def listed() -> ResponseReturnValue:
    page = accounts.listed(reading(), list_exports.window(), search=request.args.get("search"))
    if list_exports.is_requested():
        return list_exports.USERS.response(page)
    refusing = outbox.refusing(reading(), [user.email for user in page.items])
    return render_template("users/list.html", page=page, refusing=refusing)


@blueprint.route("/new", methods=["GET", "POST"])
@allow(Role.ADMIN)
def add() -> ResponseReturnValue:
    form, password = NewUserForm(), users.generate_password()

    def add_user() -> Account:
        user = (accented_domain(form.email.data), Role(form.role.data), form.supplier.data)
        if form.invite.data:
            return password_links.invite(portal(), caller().email, *user)
        return users.add(portal().db, caller().email, *user, password)

    added = form.attempt(add_user)
    if added and form.invite.data:
        return _link_sent(added)
    if added:
        return render_template("users/password.html", user=added, password=password, is_new=True)
    return render_template("users/new.html", form=form), form.http_status


@blueprint.route("/<user_id>", methods=["GET", "POST"])
@allow(Role.ADMIN)
def show(user_id: str) -> ResponseReturnValue:
    user = accounts.get(reading(), user_id)
    panel = token_panel(user)
    links = accounts.live_links(reading(), account_id=user.id)
    mailed = outbox.latest(reading(), _LETTERS_SHOWN, recipient=user.email)
    page = render_template("users/show.html", user=user, panel=panel, links=links, mailed=mailed)
    return page, panel.form.http_status


@blueprint.post("/<user_id>/invitation")
@allow(Role.ADMIN)
def send_link(user_id: str) -> ResponseReturnValue:
    return _link_sent(password_links.invite_again(portal(), caller().email, user_id))


@blueprint.route("/<user_id>/edit", methods=["GET", "POST"])
@allow(Role.ADMIN)
def change(user_id: str) -> ResponseReturnValue:
    user = accounts.get(reading(), user_id)
    form = ChangeForm(user)
    form.rests_on(
        {
            "Correo": user.email,
            "Rol": ROLE_NAMES[user.role],
            "Empresa": user.supplier or "ninguna",
            "Cuenta": "activa" if user.active else "desactivada",
        }
    )
    changed = form.attempt(
        lambda: users.change(
            portal().db,
            caller().email,
            user.id,
            role=Role(form.role.data),
            supplier=form.supplier.data or None,
            active=form.active.data,
            email=form.email.data and accented_domain(form.email.data),
        )
    )
    if not changed:
        return render_template("users/edit.html", user=user, form=form), form.http_status
    flash(f"Guardó los cambios de {changed.email}.")
    # Admins who demote themselves may no longer open this section.
    return redirect(
        url_for("web.account.overview") if user.id == caller().id else url_for(".show", user_id=user.id)
    )


@blueprint.route("/<user_id>/password", methods=["GET", "POST"])
@allow(Role.ADMIN)
def reset_password(user_id: str) -> ResponseReturnValue:
    user = accounts.get(reading(), user_id)
    if user.id == caller().id:
        return redirect(url_for("web.account.password"))
    if request.method != "POST":
        return render_template("users/reset.html", user=user)
    password = users.generate_password()
    users.reset_password(portal().db, caller().email, user.id, password)
    return render_template("users/password.html", user=user, password=password, is_new=False)


def _link_sent(user: Account) -> ResponseReturnValue:
    days = password_links.INVITATION_LIFETIME.days
    flash(f"El enlace para {user.email} está en cola, y vence en {days} días. Abajo verá si el correo sale.")
    return redirect(url_for(".show", user_id=user.id))
