import pytest


@pytest.fixture
def filed(office):
    filings = [office.market.filing(code) for code in sorted((office.supplier, office.rival))]
    for filing in filings:
        office.file(filing, [1, 2, 3, 5])
    return {filing.supplier.code: b"".join(filing.chunks(5)) for filing in filings}


def test_a_supplier_gets_its_own_rows_and_a_reader_gets_everyones(office, filed):
    assert office.api().get("/tables/5?period=201307&supplier=").data == filed[office.supplier]
    assert office.api("reader").get("/tables/5?period=201307").data == b"".join(filed.values())
    assert (
        office.api("reader").get(f"/tables/5?period=201307&supplier={office.rival}").data
        == filed[office.rival]
    )


def test_another_suppliers_table_is_not_found(office, filed):
    assert office.api().get(f"/tables/5?period=201307&supplier={office.rival}").status_code == 404


def test_a_month_with_no_data_is_empty(office, filed):
    response = office.api().get("/tables/5?period=201306")

    assert (response.status_code, response.data) == (200, b"")


def test_only_monthly_tables_heed_the_period(office, filed):
    api = office.api()

    assert api.get("/tables/1?period=199001").data == api.get("/tables/1").data != b""
    assert "indique el mes" in api.get("/tables/4").json["detail"]
