"""A double click, a reload and Back, in a browser without JavaScript."""

from playwright.sync_api import expect


def test_a_double_click_a_reload_and_back_make_one_token_and_keep_it_in_sight(open_page, sign_in):
    page = open_page(java_script_enabled=False)
    sign_in(page)
    page.goto("/account")
    page.get_by_label("Nombre del token nuevo").fill("ERP")

    page.get_by_role("button", name="Crear token").dblclick()
    token = page.locator(".secret").inner_text()
    page.reload()
    expect(page.locator(".secret")).to_have_text(token)
    page.get_by_role("link", name="Ayuda").first.click()
    page.go_back()
    expect(page.locator(".secret")).to_have_text(token)

    page.goto("/account")
    expect(page.get_by_role("cell", name="ERP", exact=True)).to_have_count(1)


def test_back_returns_to_a_refused_form_with_what_was_typed(page):
    page.goto("/login")
    page.get_by_label("Correo electrónico").fill("nadie@example.com")
    page.get_by_label("Contraseña").fill("no es esta")
    page.get_by_role("button", name="Ingresar").click()
    page.get_by_role("link", name="Ayuda").first.click()

    page.go_back()

    expect(page.get_by_role("alert")).to_contain_text("no son correctos")
    expect(page.get_by_label("Correo electrónico")).to_have_value("nadie@example.com")
