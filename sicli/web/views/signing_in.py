"""The sign-in and sign-out pages."""

from flask import Blueprint, flash, g, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from wtforms import EmailField, PasswordField, StringField
from wtforms.validators import InputRequired

from sicli.accounts import credentials
from sicli.http.access import ANYONE_SIGNED_IN, allow, public
from sicli.http.context import caller, caller_address, portal
from sicli.store.accounts import Account
from sicli.web import sessions
from sicli.web.forms.base import Form

blueprint = Blueprint("signing_in", __name__)

_PROOF = "password_proof"


class LoginForm(Form):
    email = EmailField("Correo electrónico", [InputRequired()], render_kw={"autocomplete": "username"})
    password = PasswordField("Contraseña", [InputRequired()], render_kw={"autocomplete": "current-password"})


class CodeForm(Form):
    code = StringField(
        "Código de 6 dígitos",
        [InputRequired()],
        description="El que muestra ahora su aplicación de autenticación.",
        render_kw={"autocomplete": "one-time-code", "inputmode": "numeric"},
    )


@blueprint.route("/login", methods=["GET", "POST"])
@public
def login() -> ResponseReturnValue:
    """An account with two-step verification posts twice: its password, and then its code alone."""
    if g.account and request.method == "GET":
        return redirect(sessions.next_page())
    form, code = LoginForm(), request.form.get("code", "")
    is_second_step = _PROOF in session and "code" in request.form and "password" not in request.form

    def sign_in() -> Account:
        if is_second_step:
            proof = credentials.PasswordProof(*session[_PROOF])
            return credentials.finish_signing_in(portal().db, proof, code, caller_address())
        return credentials.sign_in(portal().db, form.email.data, form.password.data, code, caller_address())

    posted = CodeForm() if is_second_step else form
    if account := posted.attempt(sign_in):
        sessions.start(account)
        return redirect(sessions.next_page())
    if isinstance(posted.refusal, credentials.CodeNeededError):
        if not is_second_step:
            session[_PROOF] = tuple(posted.refusal.proof)
        if not code:
            return _code_page(CodeForm(formdata=None), None)
        return _code_page(CodeForm(formdata=None), posted), posted.http_status
    if is_second_step and not posted.refusal:
        return _code_page(posted, posted), posted.http_status
    return render_template("signing_in/login.html", form=form, posted=posted), posted.http_status


@blueprint.route("/logout", methods=["GET", "POST"])
@allow(*ANYONE_SIGNED_IN)
def logout() -> ResponseReturnValue:
    if request.method != "POST":
        return render_template("signing_in/logout.html")
    credentials.sign_out(portal().db, caller())
    sessions.end()
    flash("Cerró su sesión.")
    return redirect(url_for(".login"))


def _code_page(form: Form, refused: Form | None) -> str:
    return render_template("signing_in/code.html", form=form, refused=refused, email=session[_PROOF][0])
