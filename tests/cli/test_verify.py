import json

import pytest

import sicli as library
from tests.support.commands import sicli


@pytest.fixture
def saved(office, tmp_path):
    """The certificate, the keys and the certified file."""
    submission = office.file(tables=[1])["id"]
    paths = tmp_path / "constancia.json", tmp_path / "keys.json", *office.market.filing().write(tmp_path, [1])
    paths[0].write_bytes(office.api().get(f"/submissions/{submission}/certificate").data)
    paths[1].write_bytes(office.anonymous_api().get("/keys").data)
    return paths


def verify(certificate, keys, *rest):
    return sicli("verify", certificate, "--keys", keys, *rest)


def test_a_certificate_verifies_offline_and_says_which_files_were_checked(saved):
    with_file, alone = verify(*saved), verify(*saved[:2])

    assert (with_file.status, alone.status) == (0, 0)
    assert "tabla1.txt: coincide" in with_file.stdout
    assert "tabla1.txt: no se cotejó" in alone.stdout
    assert json.loads(verify(*saved, "--json").stdout) == library.verify(*saved[:2], [saved[2]])


@pytest.mark.parametrize(("which", "position"), [(0, 0), (0, 100), (2, 10)])
def test_one_changed_byte_fails_it(saved, which, position):
    content = bytearray(saved[which].read_bytes())
    content[position] ^= 1
    saved[which].write_bytes(content)

    failed = verify(*saved)

    assert (failed.status, failed.stdout) == (1, "")
    with pytest.raises(library.SicliError):
        library.verify(*saved[:2], [saved[2]])


def test_the_pdf_is_not_called_altered(saved):
    saved[0].write_bytes(b"%PDF-1.4")

    assert "es un PDF. Se verifica la constancia firmada" in verify(*saved).stderr
