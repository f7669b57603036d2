import hashlib
from datetime import timedelta

import pytest
from sqlalchemy import select

from sicli.common import clock
from sicli.store import blobs


@pytest.mark.parametrize(
    "pieces",
    [[], [b"abc"], [b"abcd"], [b"ab", b"", b"cdefghijk", b"l"], [b"abcd", b"e", b"fghi", b"jkl", b"mnop"]],
)
def test_a_blob_reads_back_however_it_was_cut(portal, monkeypatch, pieces):
    monkeypatch.setattr(blobs, "CHUNK_BYTES", 4)
    content = b"".join(pieces)

    blob = blobs.write(portal.db, pieces)

    assert b"".join(blobs.read(portal.db, blob)) == content
    assert (blob.size, blob.sha256) == (len(content), hashlib.sha256(content).hexdigest())


def test_the_sweep_takes_only_old_blobs_that_nothing_refers_to(office, portal):
    def stored():
        with portal.db.read() as session:
            return set(session.scalars(select(blobs.Blob.id)))

    office.file(tables=[1])
    in_use = stored()
    orphan = blobs.write(portal.db, [b"cortado"])

    blobs.sweep(portal.db, clock.now() - timedelta(minutes=1))
    assert stored() == in_use | {orphan.id}
    blobs.sweep(portal.db, clock.now() + timedelta(minutes=1))
    assert stored() == in_use
