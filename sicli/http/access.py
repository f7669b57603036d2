"""Access control. Each view declares the roles that may call it; one that does not is closed to all."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from flask import abort, current_app, g, request

from sicli.http.context import portal, set_caller
from sicli.settings import Settings
from sicli.store.accounts import STAFF, Account, Role

View = TypeVar("View", bound=Callable[..., object])
BodyLimit = Callable[[Settings], int]

SUPPLIER_OR_STAFF = (Role.SUPPLIER, *STAFF)
ANYONE_SIGNED_IN = tuple(Role)

_FORM_OVERHEAD = 1024**2


@dataclass(frozen=True)
class Access:
    """Who may call a view, and how large a body it takes."""

    roles: tuple[Role, ...] = ()
    public: bool = False
    upload: BodyLimit | None = None


def submission_limit(settings: Settings) -> int:
    return settings.policy.limits.unpacked_bytes


def document_limit(settings: Settings) -> int:
    return settings.document_bytes


def allow(*roles: Role, upload: BodyLimit | None = None) -> Callable[[View], View]:
    """Only a view that names its `upload` limit takes a large body."""
    return lambda view: _marked(view, Access(roles, upload=upload))


def public(view: View) -> View:
    return _marked(view, Access(public=True))


def access_of(endpoint: str) -> Access:
    if endpoint.rpartition(".")[2] == "static":
        return Access(public=True)
    return getattr(current_app.view_functions[endpoint], "access", Access())


def may_be_a_submission() -> bool:
    """Whether the request posts to a route that is only for suppliers. It is known before the caller is."""
    roles = access_of(request.endpoint).roles if request.endpoint else ()
    return request.method == "POST" and roles == (Role.SUPPLIER,)


def enforce(account: Account | None) -> None:
    """Runs before anything reads the body, so a stranger's upload is neither parsed nor stored."""
    set_caller(account)
    if request.endpoint is None:
        return
    access = access_of(request.endpoint)
    if access.public:
        return
    if account is None:
        abort(401)
    if account.role not in access.roles:
        abort(403)
    if access.upload:
        g.upload_limit = access.upload(portal().settings)
        request.max_content_length = g.upload_limit + _FORM_OVERHEAD


def _marked(view: View, access: Access) -> View:
    vars(view)["access"] = access
    return view
