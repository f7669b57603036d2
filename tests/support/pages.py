"""Using the pages without a browser: real cookies and real CSRF tokens."""

import html
import re
from functools import cached_property

from flask.testing import FlaskClient

from tests.support.office import PASSWORD


class PageClient(FlaskClient):
    def csrf_token(self):
        """Signed out it is on the sign-in form; signed in, on every page."""
        page = self.get("/logout", follow_redirects=True)
        return re.search(r'name="csrf_token" value="([^"]+)"', page.text)[1]

    def send(self, path, follow_redirects=True, **fields):
        """Posts a form. One that is posted again under its key has the same token, as its page would."""
        token = self.csrf_token()
        if "form_key" in fields:
            token = self._tokens.setdefault(fields["form_key"], token)
        return self.post(path, data={"csrf_token": token, **fields}, follow_redirects=follow_redirects)

    @cached_property
    def _tokens(self):
        return {}


def visitor(office):
    return PageClient(office.app, office.app.response_class, use_cookies=True)


def signed_in(office, who=None):
    """`who` is a role or a supplier's code."""
    client = visitor(office)
    response = client.send(
        "/login", follow_redirects=False, email=office.account(who).email, password=PASSWORD
    )
    assert response.status_code == 302, words(response)
    return client


def words(response):
    """What the page's main part says, as plain text."""
    main = re.search(r"<main.*</main>", response.text, re.S)[0]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", main)).split())


def hidden_fields(page):
    """Those of the last form that posts, as a browser would send them."""
    form = re.findall(r'<form method="post".*?</form>', page.text, re.S)[-1]
    inputs = [dict(re.findall(r'(\w+)="([^"]*)"', tag)) for tag in re.findall(r"<input[^>]*>", form)]
    return {each["name"]: html.unescape(each["value"]) for each in inputs if each.get("type") == "hidden"}
