import io
import zipfile

NEW_BAR = {"bars.csv": b"code,name\nNUEVA1,Barra nueva\n"}


def bars(office, query=""):
    return zipfile.ZipFile(io.BytesIO(office.api().get(f"/catalogs.zip{query}").data)).read("bars.csv")


def test_a_preview_shows_the_changes_and_loads_nothing(office):
    preview = office.api("analyst").upload(NEW_BAR, "/catalog-versions", dry_run="true").json

    assert (preview["version"], [row["code"] for row in preview["changes"]["bars"]["added"]]) == (
        1,
        ["NUEVA1"],
    )
    assert b"NUEVA1" not in bars(office)


def test_each_import_is_a_version_and_old_ones_stay_readable(office):
    api = office.api("analyst")

    assert api.upload(NEW_BAR, "/catalog-versions").json["version"] == 2

    assert (b"NUEVA1" in bars(office), b"NUEVA1" in bars(office, "?version=1")) == (True, False)
    assert api.get("/catalog-versions").json["versions"][0]["counts"]["bars"]["added"] == 1


def test_one_bad_row_refuses_the_whole_import_and_is_named(office):
    tolls = b"valid_from,valid_to,user_class,soles_per_kw_month\n2040-01-01,,free,-3\n"

    response = office.api("analyst").upload(NEW_BAR | {"main_tolls.csv": tolls}, "/catalog-versions")

    assert (response.status_code, "main_tolls.csv, línea 2" in response.json["detail"]) == (422, True)
    assert b"NUEVA1" not in bars(office)


def test_a_stale_preview_is_not_loaded(office):
    assert office.api("analyst").upload(NEW_BAR, "/catalog-versions", previewed_on="0").status_code == 409
