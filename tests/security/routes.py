"""Who may call each route, written apart from the code so that one checks the other.

A line is the methods, then the path with its converters left out. `…` stands for `/api/v1`.
"""

import re

ROLES = {"supplier", "analyst", "admin", "reader"}
PUBLIC = {*ROLES, "anonymous"}

_BY_AUDIENCE = (
    (PUBLIC, """
        GET …/certificates/<code>  …/keys  …/layouts/<table>  …/openapi.json  …/rules  …/rules/<rule_id>
        GET …/template.xlsx  /openapi.json  /healthz  /static/<filename>  /certificates  /certificates/<code>
        GET /help  /help/api  /help/api/<name>  /help/rules  /help/rules/<rule_id>  /help/template.xlsx
        GET /help/tables/<table>  /help/tables/<table>/template.xlsx
        GET,POST /login  /password/forgot  /password/new/<secret>
    """),
    (ROLES, """
        GET …/me  …/me/totp/proposal  …/tables/<table>  /  /data  /data/tables/<table>
        POST …/me/password  …/me/totp/disable  …/me/totp/enable  /account/tokens/<token_id>/revoke
        GET,POST …/tokens  /account  /account/password  /account/two-step/disable  /account/two-step/enable
        GET …/tables/<table>.parquet  …/tables/<table>.xlsx  /data/tables/<table>.<form>
        GET,POST /logout
        DELETE …/tokens/<token_id>
    """),
    ({"supplier", "analyst", "admin"}, """
        GET …/catalogs.zip  …/charges  …/charges.csv  …/charges.xlsx  …/charts/curve.svg  …/charts/heatmap.svg
        GET …/compliance  …/compliance/supplies  …/curves  …/discrepancies  …/versions  …/observations
        GET …/documents  …/documents/<document_id>  …/missing-documents  …/supplies  …/supplies/<code>
        GET,POST /documents/<document_id>/record
        GET …/supply-code-requests  …/supply-code-requests/<request_id>
        GET …/submissions  …/submissions/<submission_id>  …/submissions/<submission_id>/certificate
        GET …/submissions/<submission_id>/certificate.pdf  …/submissions/<submission_id>/files/<position>
        GET …/submissions/<submission_id>/findings.csv  …/submissions/<submission_id>/since-last-attempt
        GET …/submissions/<submission_id>/tables/<table>
        GET …/submissions/<submission_id>/marked.xlsx  /submissions/<submission_id>/marked.xlsx
        GET …/submissions/<submission_id>/charges  /submissions/<submission_id>/charges
        POST …/submissions/<submission_id>/retry  …/observations/<observation_id>/messages
        GET …/tariffs/bar-prices  …/tariffs/energy-price  …/tariffs/energy-weight  …/tariffs/expand-user
        GET …/tariffs/expand-distributor  …/tariffs/isolated-prices  …/tariffs/monthly-prices  …/tariffs/vad
        GET …/tariffs/other-bar  …/tariffs/reactive  …/tariffs/rural  …/tariffs/sector  …/tariffs/tariff-limit
        GET …/tariffs/tolls  …/tariffs/figv  …/tariffs/ppeg  …/tariffs/rationing-cost
        GET …/tariffs/first-year-remuneration  …/tariffs/isolated-compensations
        GET /calculators  /calculators/tariffs/<tariff>  /calculators/tariffs/<tariff>/result.xlsx
        GET /catalogs.zip  /catalogs/<name>  /catalogs/versions/<version>.zip  /charts/<kind>.svg
        GET …/differences  …/differences.xlsx  …/supplies/<code>/statement.pdf  /charges/statement.pdf
        GET /charges  /charges/<period>/<code>  /charges/discrepancies
        GET /charges/discrepancies.xlsx  /charges/list.xlsx  /charges/export.<form>
        GET /compliance  /compliance/<period>  /documents  /documents/<document_id>  /documents/missing
        GET …/cases  …/cases.xlsx  …/case-totals  …/cases/<case_id>  …/cases/<case_id>/files/<file_id>
        GET …/cases/<case_id>/annex.pdf  …/cases/<case_id>/annex.xlsx  …/reminders  …/compliance.xlsx
        GET /cases  /cases/export.xlsx  /cases/totals  /cases/<case_id>  /cases/<case_id>/files/<file_id>
        GET /cases/<case_id>/annex.pdf  /cases/<case_id>/annex.xlsx  /compliance/export.xlsx
        GET …/compliance/suppliers/<supplier>  /compliance/suppliers/<supplier>
        POST …/cases/<case_id>/messages  /cases/<case_id>/messages
        GET …/market  …/market/expiries  …/market/report.pdf  …/market/report.xlsx
        GET /market  /market/report.pdf  /market/report.xlsx
        GET /observations  /supplies  /supplies/<code>
        GET /supply-code-requests  /supply-code-requests/<request_id>
        GET /submissions  /submissions/<submission_id>  /submissions/<submission_id>/certificate.json
        GET /submissions/<submission_id>/certificate.pdf  /submissions/<submission_id>/files/<position>
        GET /submissions/<submission_id>/findings.csv  /submissions/<submission_id>/findings/<rule_id>
        GET /submissions/<submission_id>/progress  /submissions/<submission_id>/tables/<table>
        POST /submissions/<submission_id>/retry  /observations/<observation_id>/messages
    """),
    ({"supplier"}, """
        POST …/submissions  …/submissions/<submission_id>/confirm  …/withdrawals  …/documents
        POST …/submissions/<submission_id>/fixes  …/submissions/<submission_id>/replacements
        GET,POST /submissions/<submission_id>/fix  /data/correction
        GET …/month-template.xlsx  /upload/template.xlsx
        POST …/supply-code-requests  /submissions/<submission_id>/confirm
        GET,POST /upload/meters  /upload/meters/<held_id>  /upload/meters/tables/<table_id>
        GET /upload/meters/reading/<held_id>  /upload/meters/tables/<table_id>.txt
        GET /upload/meters/tables/<table_id>/<position>.svg
        POST /upload/meters/forget
        GET,POST /documents/batches
        POST /documents/batches/<held_id>  …/document-batches  …/documents/<document_id>/withdraw
        GET,POST /upload  /data/nil-return  /data/withdrawal  /documents/new  /supply-code-requests/new
    """),
    ({"analyst", "admin"}, """
        GET,POST …/catalog-versions  /catalogs  /tenders
        GET …/conflicts  …/rates  /charges/conflicts  /charges/conflicts.xlsx  /rates  /rates/export.xlsx
        POST …/rates/adoptions  /rates/<period>/adoptions
        GET,POST /rates/new/<name>  /documents/paper
        POST /rates/retractions/<name>  …/paper-deliveries  …/documents/<document_id>/refuse
        GET …/market/switches  /help/analysts
        GET …/common-faults  …/supply-codes/next  /review  /tenders/inputs/<name>
        GET /tenders/<source>  /tenders/<source>/award.xlsx  /tenders/<source>/curve.svg
        GET …/tenders/award/template.xlsx  …/tenders/billing/template.xlsx  …/tenders/calendar/template.xlsx
        GET …/tenders/indexation/template.xlsx  …/tenders/migration/template.xlsx
        POST …/tenders/migration  …/tenders/migration.xlsx
        GET,POST /calculators/tenders/<tender>
        GET /calculators/tenders/<tender>/inputs/<name>  /calculators/tenders/<tender>/<source>
        GET /calculators/tenders/<tender>/<source>/curve.svg
        GET /calculators/tenders/<tender>/<source>/result.xlsx
        POST …/tenders/award  …/tenders/award.svg  …/tenders/award.xlsx  …/tenders/billing
        POST …/tenders/billing.xlsx  …/tenders/calendar  …/tenders/calendar.xlsx  …/tenders/indexation
        POST …/tenders/indexation.xlsx  /catalogs/previews/<held_id>/<previewed_on>
        POST …/submissions/<submission_id>/observations  …/submissions/<submission_id>/waiver
        POST /submissions/<submission_id>/observations  /submissions/<submission_id>/waiver
        GET,POST /cases/new  /cases/new/month
        POST …/cases  …/cases/<case_id>/close  /cases/<case_id>/close  …/reminders  /compliance/<period>
        POST …/cases/<case_id>/refunds  /cases/<case_id>/refunds
        POST /review  /submissions/<submission_id>/reviewed  /submissions/<submission_id>/unreviewed
        PUT,DELETE …/submissions/<submission_id>/reviewed
        POST …/observations/<observation_id>/close  /observations/<observation_id>/close
        POST …/supply-code-requests/<request_id>/grant  …/supply-code-requests/<request_id>/refuse
        POST /supply-code-requests/<request_id>/grant  /supply-code-requests/<request_id>/refuse
    """),
    ({"admin"}, """
        GET …/audit-log  /audit-log  /users
        GET,POST …/users  …/users/<user_id>/tokens  /users/new  /users/<user_id>  /users/<user_id>/edit
        GET,POST /users/<user_id>/password
        POST …/users/<user_id>/password  …/invitations  …/users/<user_id>/invitation
        POST /users/<user_id>/invitation
        PUT …/users/<user_id>
    """),
)  # fmt: skip

AUDIENCES = {
    (method, path.replace("…", "/api/v1")): audience
    for audience, lines in _BY_AUDIENCE
    for methods, *paths in map(str.split, lines.strip().splitlines())
    for method in methods.split(",")
    for path in paths
}


def served_by(app):
    return {
        (method, re.sub(r"<[^<>]*:(\w+)>", r"<\1>", rule.rule))
        for rule in app.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
    }
