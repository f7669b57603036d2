import subprocess
import sys
import tempfile

from sicli.common import scratch

DIES = """
import os
from sicli.common import scratch
with scratch.folder() as folder:
    (folder / "readings").write_bytes(b"1")
    os.kill(os.getpid(), 9)
"""


def test_a_killed_processs_folder_is_swept_and_one_in_use_is_not(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with scratch.folder() as in_use:
        subprocess.run([sys.executable, "-c", DIES], check=False)
        assert len(list(tmp_path.glob("*/readings"))) == 1

        scratch.sweep()

        assert list(tmp_path.iterdir()) == [in_use]
    assert list(tmp_path.iterdir()) == []
