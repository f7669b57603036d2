import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sicli.certificates import codes, envelope
from sicli.certificates.envelope import InvalidCertificateError, Signer

SIGNER = Signer(bytes(range(32)))
KEYS = {"keys": [{"key_id": SIGNER.key_id, "public_key": envelope.encoded(SIGNER.public_key)}]}
PAYLOAD = {"code": "X", "supplier_name": "Compañía", "files": [{"sha256": "aa"}]}
CERTIFICATE = envelope.to_json(*SIGNER.sign(PAYLOAD), SIGNER.key_id)


def test_a_signed_payload_verifies():
    assert envelope.verify(CERTIFICATE, KEYS) == PAYLOAD


def test_no_changed_byte_passes():
    text = json.dumps(CERTIFICATE, separators=(",", ":")).encode()
    for position in range(len(text)):
        changed = bytearray(text)
        changed[position] ^= 1
        with pytest.raises((InvalidCertificateError, ValueError)):
            envelope.verify(json.loads(changed), KEYS)


def test_another_key_under_the_same_id_does_not_verify():
    forged = envelope.to_json(*Signer(bytes(32)).sign(PAYLOAD), SIGNER.key_id)

    with pytest.raises(InvalidCertificateError, match="alterada"):
        envelope.verify(forged, KEYS)


JSON = st.recursive(
    st.none() | st.text() | st.integers() | st.just(SIGNER.key_id),
    lambda inner: (
        st.lists(inner) | st.dictionaries(st.sampled_from([*CERTIFICATE, "keys", "public_key"]), inner)
    ),
)


@given(JSON)
def test_any_other_json_is_refused_with_a_message(document):
    for pair in ((document, KEYS), (CERTIFICATE, document)):
        with pytest.raises(InvalidCertificateError):
            envelope.verify(*pair)


def test_a_file_that_is_not_certified_is_named():
    envelope.require_certified(PAYLOAD, {"renombrado.txt": "aa"})
    with pytest.raises(InvalidCertificateError, match=r"otro\.txt"):
        envelope.require_certified(PAYLOAD, {"renombrado.txt": "aa", "otro.txt": "ab"})


def test_a_code_reads_however_it_is_typed():
    assert codes.normalized(" o1l2 3456i-abcde fghjk") == "01123-4561A-BCDEF-GHJK"
    assert codes.new_code() != codes.new_code()
