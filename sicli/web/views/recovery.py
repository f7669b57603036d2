"""The pages that ask for a password link, and that the link opens."""

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import EmailField
from wtforms.validators import InputRequired, Length

from sicli.accounts import password_links
from sicli.common.errors import NotFoundError
from sicli.http.access import public
from sicli.http.context import caller_address, portal, reading
from sicli.store.sealed import Slot
from sicli.web import sessions
from sicli.web.forms.base import Form
from sicli.web.forms.passwords import NewPasswordForm

blueprint = Blueprint("recovery", __name__, url_prefix="/password")


class RecoveryForm(Form):
    email = EmailField(
        "Correo electrónico", [InputRequired(), Length(max=254)], render_kw={"autocomplete": "username"}
    )


@blueprint.route("/forgot", methods=["GET", "POST"])
@public
def ask() -> ResponseReturnValue:
    if not password_links.can_be_sent(portal().settings):
        return render_template("recovery/no_mail.html")
    form = RecoveryForm()

    def request_link() -> bool:
        password_links.request_recovery(portal(), form.email.data, caller_address())
        return True

    if form.attempt(request_link):
        return render_template("recovery/sent.html", email=form.email.data)
    return render_template("recovery/ask.html", form=form), form.http_status


@blueprint.route("/new/<secret>", methods=["GET", "POST"])
@public
def choose(secret: str) -> ResponseReturnValue:
    owner, form = password_links.owner(reading(), secret), NewPasswordForm()
    if form.attempt(
        lambda: password_links.set_password(portal().db, secret, form.new_password.data, caller_address())
    ):
        _use_of(secret).put(b"used")
        sessions.end()
        flash(f"Guardó la contraseña de {owner.email}. Ingrese con ella.")
        return redirect(url_for("web.signing_in.login"))
    return render_template("recovery/choose.html", form=form, owner=owner), form.http_status


@blueprint.errorhandler(NotFoundError)
def _dead_link(error: NotFoundError) -> ResponseReturnValue:
    """Back, just after saving, opens the link again."""
    if _use_of((request.view_args or {}).get("secret", "")).get():
        return render_template("recovery/used_link.html"), 404
    return render_template("recovery/dead_link.html", reason=str(error)), 404


def _use_of(secret: str) -> Slot:
    return Slot(portal().db, portal().keys.session_secret, f"link {secret}".encode())


@blueprint.after_request
def _keep_the_link_out_of_referrers(response: Response) -> Response:
    response.headers["Referrer-Policy"] = "strict-origin"
    return response
