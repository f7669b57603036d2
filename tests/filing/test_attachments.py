import io

import pytest

from sicli.filing.attachments import Attachment


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("compan\u0303i\u0301a.txt", "compañía.txt"),
        ("a\r\nb\0\u202e.txt", "a  b  .txt"),
        ("<b>x</b>.txt", "<b>x</b>.txt"),
        ("=1+1", "=1+1"),
        ("", "archivo"),
        (None, "archivo"),
        ("x" * 500 + ".txt", "…" + "x" * 146 + ".txt"),
    ],
)
def test_a_files_name_is_kept_as_visible_text(given, name):
    assert Attachment(given, io.BytesIO()).name == name
