import io

import pytest
from sqlalchemy import delete

from sicli.store.catalogs import CatalogVersion
from tests.support.commands import sicli
from tests.support.pages import signed_in, words


def warnings(office, catalog, text, dry_run=True):
    files = {f"{catalog}.csv": text.encode()}
    return office.api("analyst").upload(files, "/catalog-versions", dry_run=dry_run).json["warnings"]


def test_retracting_a_code_warns_only_if_it_is_in_use(office):
    site, brg = office.market.suppliers[0].sites[0], office.market.filing().table(5)[0][3]
    used = [("suppliers", office.supplier), ("supplies", site.code), ("bars", site.point), ("bars", brg)]

    def retracting(catalog, code, **options):
        return warnings(office, catalog, f"code,retracted\n{code},yes\n", **options)

    assert [retracting(*each) for each in used] == [[]] * 4
    office.file()

    for catalog, code in used:
        (warning,) = retracting(catalog, code)
        assert (f" {code} (" in warning, "tiene datos de julio de 2013" in warning) == (True, True)
    assert retracting("suppliers", office.rival) == []
    assert retracting("supplies", site.code) == retracting("supplies", site.code, dry_run=False)


@pytest.mark.parametrize(
    ("valid_to", "warned", "of_july"),
    [
        ("", False, False),
        ("2013-06-30", True, True),
        ("2013-07-31", True, False),
        ("2099-01-01", True, False),
    ],
)
def test_ending_a_codes_validity_names_the_months_left_outside(office, valid_to, warned, of_july):
    office.file()
    code = office.market.suppliers[0].sites[0].code

    found = warnings(office, "supplies", f"code,name,valid_to\n{code},Otro nombre,{valid_to}\n")

    assert (bool(found), "julio de 2013" in "".join(found)) == (warned, of_july)


def test_a_first_catalog_warns_of_the_filed_codes_that_it_leaves_out(office):
    office.file(tables=[1, 2])
    listed, left_out = (site.code for site in office.market.suppliers[0].sites)
    with office.portal.db.write() as session:
        session.execute(delete(CatalogVersion))

    (warning,) = warnings(office, "supplies", f"code,name\n{listed},Planta\n")

    assert warning.startswith(f"El suministro {left_out} está en uso")


def test_the_page_warns_before_the_load(office):
    office.file(tables=[1])
    file = (io.BytesIO(f"code,retracted\n{office.supplier},yes\n".encode()), "suppliers.csv")

    page = words(signed_in(office, "analyst").send("/catalogs", files=file))

    assert page.index("está en uso") < page.index("Confirmar y cargar")


@pytest.mark.parametrize("flags", [["--dry-run"], []])
def test_the_command_warns(office, environment, tmp_path, flags):
    office.file(tables=[1])
    (file := tmp_path / "suppliers.csv").write_text(f"code,retracted\n{office.supplier},yes\n")

    warning = sicli("catalogs", "import", file, *flags, env=environment).stderr

    assert warning.startswith(f"Aviso: La empresa {office.supplier} ")
    assert "está en uso" in warning
