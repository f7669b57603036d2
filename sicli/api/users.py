"""API routes for admins: users, their tokens and the audit log."""

from marshmallow import Schema, fields

from sicli.accounts import password_links, tokens, users
from sicli.api.account_schemas import NewTokenSchema, TokenBody, TokenPage, UserSchema
from sicli.api.common import PageQuery, page_schema, text_field, window
from sicli.api.routing import Arguments, Blueprint
from sicli.http.access import allow
from sicli.http.context import caller, portal, reading
from sicli.store import accounts, audit
from sicli.store.accounts import Account, Role, Token
from sicli.store.audit import AuditEntry
from sicli.store.paging import Page

blueprint = Blueprint("administration", "Usuarios, sus tokens y el registro de auditoría.")


class RoleBody(Schema):
    role = fields.Enum(Role, by_value=True, required=True)
    supplier = text_field(20, load_default=None)


class ResetBody(Schema):
    password = fields.String(required=True)


class InvitationBody(RoleBody):
    email = fields.String(required=True)


class NewUserBody(InvitationBody, ResetBody):
    pass


class UserChangeBody(RoleBody):
    active = fields.Boolean(required=True)


class UserQuery(PageQuery):
    search = fields.String(metadata={"description": "Parte del correo, o el código de la empresa."})


class AuditQuery(PageQuery):
    actor = fields.String()
    action = fields.String()
    subject = fields.String()
    search = fields.String(
        metadata={"description": "Un código, un correo o el inicio de un id., en subject o en detail."}
    )
    until = fields.Date(metadata={"description": "El último día que se lista, en hora de Lima."})


class AuditEntrySchema(Schema):
    at = fields.AwareDateTime()
    actor = fields.String()
    action = fields.String()
    description = fields.String()
    subject = fields.String()
    detail = fields.Dict()


@blueprint.get("/users")
@allow(Role.ADMIN)
@blueprint.arguments(UserQuery, location="query")
@blueprint.response(200, page_schema("users", UserSchema))
def listed(query: Arguments) -> Page[Account]:
    """Lista los usuarios."""
    return accounts.listed(reading(), window(query), **query)


@blueprint.post("/users")
@allow(Role.ADMIN)
@blueprint.arguments(NewUserBody)
@blueprint.response(201, UserSchema)
def add(body: Arguments) -> Account:
    """Crea un usuario, que deberá cambiar esa contraseña al ingresar."""
    return users.add(portal().db, caller().email, **body)


@blueprint.post("/invitations")
@allow(Role.ADMIN)
@blueprint.arguments(InvitationBody)
@blueprint.response(201, UserSchema)
def invite(body: Arguments) -> Account:
    """Crea un usuario y le envía por correo un enlace para elegir su contraseña."""
    return password_links.invite(portal(), caller().email, **body)


@blueprint.post("/users/<user_id>/invitation")
@allow(Role.ADMIN)
@blueprint.response(200, UserSchema)
def invite_again(user_id: str) -> Account:
    """Envía a un usuario un enlace nuevo para elegir su contraseña, y anula los anteriores."""
    return password_links.invite_again(portal(), caller().email, user_id)


@blueprint.put("/users/<user_id>")
@allow(Role.ADMIN)
@blueprint.arguments(UserChangeBody)
@blueprint.response(200, UserSchema)
def change(body: Arguments, user_id: str) -> Account:
    """Cambia el rol de un usuario, o lo desactiva."""
    return users.change(portal().db, caller().email, user_id, **body)


@blueprint.post("/users/<user_id>/password")
@allow(Role.ADMIN)
@blueprint.arguments(ResetBody)
@blueprint.response(200, UserSchema)
def reset_password(body: Arguments, user_id: str) -> Account:
    """Restablece la contraseña de un usuario y desactiva su verificación en dos pasos."""
    return users.reset_password(portal().db, caller().email, user_id, body["password"])


@blueprint.get("/users/<user_id>/tokens")
@allow(Role.ADMIN)
@blueprint.arguments(PageQuery, location="query")
@blueprint.response(200, TokenPage)
def tokens_of(query: Arguments, user_id: str) -> Page[Token]:
    """Lista los tokens de un usuario."""
    return accounts.tokens_of(reading(), accounts.get(reading(), user_id).id, window(query))


@blueprint.post("/users/<user_id>/tokens")
@allow(Role.ADMIN)
@blueprint.arguments(TokenBody)
@blueprint.response(201, NewTokenSchema)
def create_token(body: Arguments, user_id: str) -> tokens.NewToken:
    """Crea un token para un usuario."""
    return tokens.create(portal().db, caller().email, user_id, body["label"])


@blueprint.get("/audit-log")
@allow(Role.ADMIN)
@blueprint.arguments(AuditQuery, location="query")
@blueprint.response(200, page_schema("entries", AuditEntrySchema))
def audit_log(query: Arguments) -> Page[AuditEntry]:
    """Lee el registro de auditoría, de lo más reciente a lo más antiguo."""
    return audit.listed(reading(), window(query), **query)
