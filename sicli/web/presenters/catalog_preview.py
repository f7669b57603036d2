"""The page that shows what a load would change, whether it came from files or from a form."""

from collections.abc import Mapping

from flask import render_template, url_for

from catalogs.merging import Merged
from catalogs.tables import TABLES
from sicli.analysis.charges import impact
from sicli.http.context import portal, reading
from sicli.registry import codes_in_use
from sicli.web.presenters import catalog_wording


def render(
    merged: Merged,
    confirm_url: str | None,
    carried: Mapping[str, str] | None = None,
    back: tuple[str, str] | None = None,
) -> str:
    """`carried` are the fields that the confirmation sends again, and `back` the page that they came from."""
    return render_template(
        "catalogs/preview.html",
        merged=merged,
        impact=impact.of_load(portal(), reading(), merged),
        warnings=codes_in_use.warnings(reading(), merged),
        confirm_url=confirm_url,
        carried=carried or {},
        back=back or (url_for("web.catalogs.overview"), "Catálogos y tarifas"),
        tables=TABLES,
        wording=catalog_wording,
    )
