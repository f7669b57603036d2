"""Fields and schemas that several topics use."""

from typing import Any, TypeVar

from flask_smorest.fields import Upload
from marshmallow import Schema, ValidationError, fields, validate
from werkzeug.datastructures import FileStorage

from catalogs.periods import PERIOD_PATTERN
from sicli.api.routing import Arguments
from sicli.http.context import caller
from sicli.store.paging import LAST_PAGE, Page, Window

T = TypeVar("T")

LARGEST_PAGE = 1000


def period_field(**options: Any) -> fields.String:
    month = validate.Regexp(f"^{PERIOD_PATTERN}$", error="Debe ser un mes AAAAMM, por ejemplo 201307.")
    return fields.String(validate=validate.And(month, validate.Length(max=6)), **options)


def invoiced_month_field() -> fields.String:
    return period_field(load_default=None, metadata={"description": "Si falta, el último mes con facturas."})


def table_field(**options: Any) -> fields.Integer:
    return fields.Integer(validate=validate.Range(1, 5), **options)


def file_field(**options: Any) -> fields.Field[Any]:
    field: fields.Field[Any] = Upload(validate=_require_file, **options)
    return field


def _require_file(value: object) -> None:
    if not isinstance(value, FileStorage):
        raise ValidationError("Debe ser un archivo y llegó un texto. Con curl, ponga @ antes de su nombre.")


def text_field(longest: int, **options: Any) -> fields.String:
    return fields.String(validate=validate.Length(1, longest), **options)


def code_field(**options: Any) -> fields.String:
    """Codes are kept in upper case."""
    return fields.String(post_load=lambda code: code and code.strip().upper(), **options)


def decimal_field(
    *, allow_none: bool = False, attribute: str | None = None, **metadata: str
) -> fields.String:
    """A decimal in a response. A filed figure has too few decimals to be written with an exponent."""
    return fields.String(
        required=True, allow_none=allow_none, attribute=attribute, metadata={"format": "decimal", **metadata}
    )


class PageQuery(Schema):
    page = fields.Integer(load_default=1, validate=validate.Range(1, LAST_PAGE))
    page_size = fields.Integer(load_default=100, validate=validate.Range(1, LARGEST_PAGE))


class SupplierQuery(Schema):
    supplier = fields.String(load_default=None, metadata={"description": "Una empresa solo ve lo suyo."})


def window(query: Arguments) -> Window:
    """Takes the paging parameters out of the query."""
    return Window(query.pop("page"), query.pop("page_size"))


def scoped(query: Arguments) -> Arguments:
    """The query, with `supplier` forced to the caller's own if the caller is a supplier."""
    return query | {"supplier": caller().scope(query["supplier"])}


def items_field(item: type[Schema]) -> fields.List[Any]:
    """The list of a `PageSchema`."""
    return fields.List(fields.Nested(item), required=True, attribute="items")


class PageSchema(Schema):
    """The paging fields of a list. A subclass adds the list, as an `items_field`."""

    page = fields.Integer(required=True, attribute="window.page")
    page_size = fields.Integer(required=True, attribute="window.page_size")
    total = fields.Integer(required=True)
    next_page = fields.Integer(required=True, allow_none=True)


def paged(page: Page[T], **more: object) -> dict[str, object]:
    """The data for a `PageSchema` that has other fields beside its list."""
    return {**vars(page), "next_page": page.next_page, **more}


def page_schema(name: str, item: type[Schema]) -> type[Schema]:
    """Dumps a `Page`, with its items under `name`."""
    return PageSchema.from_dict({name: items_field(item)}, name=f"{item.__name__.removesuffix('Schema')}Page")
