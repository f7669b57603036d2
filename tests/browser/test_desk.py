import pytest

from tests.support.browser import assert_accessible, watch


def test_the_watch_sees_what_the_content_security_policy_blocks(chromium, site):
    with chromium.new_context() as context:
        faults, page = watch(context, site), context.new_page()
        page.goto(f"{site}/login")
        with page.expect_console_message():
            page.evaluate("document.body.setAttribute('style', 'color: red')")

    assert "Content Security Policy" in faults[0]


def test_the_accessibility_check_sees_a_field_without_a_label(page):
    page.goto("/login")
    assert_accessible(page)

    page.evaluate("document.querySelector('label').remove()")

    with pytest.raises(AssertionError, match="label"):
        assert_accessible(page)
