"""After a merger, compliance, the market and the missing documents agree on what the successor owes."""

from tests.support.office import rules_of
from tests.support.pages import signed_in, words


def merge(office, last_day):
    entry = {"code": office.supplier, "name": "Antigua", "valid_to": last_day, "succeeded_by": office.rival}
    office.load_catalogs({"suppliers": [entry]})


def test_the_successor_owes_nothing_of_its_predecessors_time(office, file_months):
    file_months("201306", suppliers=[office.supplier])
    merge(office, "2013-06-30")
    inherited = office.market.filing(office.rival, "201307", sites=office.market.suppliers[0].sites)
    assert office.file(inherited, (1, 2, 3, 5))["status"] == "accepted"
    nil = office.file(inherited, nil=True, period="201306")
    assert (nil["status"], rules_of(nil)) == ("accepted", set())
    successor, analyst = office.api(office.rival), office.api("analyst")
    june = successor.get("/compliance/supplies?period=201306").json
    assert (june["supplies"], june["standing"]["doubtful"]) == ([], False)
    assert analyst.get("/market?from=201306&to=201307").json["totals"]["missing_invoices"] == 0
    assert analyst.get("/market/switches?from=201306&to=201307").json["switches"] == []
    assert "No falta ningún documento" in words(signed_in(office, "analyst").get("/documents/missing"))


def test_the_successors_cached_month_follows_its_predecessors_filings(office, file_months):
    def is_doubtful():
        (row,) = office.api(office.rival).get("/compliance?from=201306&to=201306").json["suppliers"]
        return row["months"][0]["doubtful"]

    merge(office, "2013-06-30")
    inherited = office.market.filing(office.rival, "201307", sites=office.market.suppliers[0].sites)
    office.file(inherited, (1, 2, 3))
    office.file(inherited, nil=True, period="201306")
    assert is_doubtful()
    file_months("201306", suppliers=[office.supplier])
    assert not is_doubtful()


def test_a_supply_that_the_successor_had_won_earlier_is_still_a_change_and_still_owed(office, file_months):
    file_months("201306", suppliers=[office.supplier], edit=lambda filing: filing.set(3, 1, 8, "20130630"))
    won = office.market.filing(office.rival, "201307", sites=office.market.suppliers[0].sites[:1])
    won.set(3, 1, 6, "NUEVO")
    won.set(3, 1, 7, "20130701")
    office.file(won, (1, 2, 3, 5))
    merge(office, "2013-12-31")
    (switch,) = office.api("analyst").get("/market/switches?from=201306&to=201312").json["switches"]
    (due,) = office.api(office.rival).get("/compliance/supplies?period=201308").json["supplies"]
    assert (switch["period"], switch["supply"], due["supply"]) == ("201307", "CL0001", "CL0001")
