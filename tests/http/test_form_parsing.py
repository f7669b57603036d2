import io
import random
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from flask import Flask, request
from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from sicli.http import form_parsing
from tests.operations.processes import PATIENCE_SECONDS


@pytest.fixture
def post(monkeypatch):
    """Sends a file through a `stream`, and gives the response, which repeats the file."""
    monkeypatch.setattr(form_parsing, "_PIECE_BYTES", 1000)
    app = Flask(__name__)
    form_parsing.install(app)
    app.post("/")(lambda: request.files["file"].read())

    def post(content, stream=io.BytesIO):
        boundary, body = encode_multipart({"file": FileStorage(io.BytesIO(content), "tabla4.txt")})
        kind = f'multipart/form-data; boundary="{boundary}"'
        return app.test_client().post("/", input_stream=stream(body), content_type=kind)

    return post


def test_uploads_that_arrive_together_are_each_read_whole(post):
    files = [random.Random(size).randbytes(size) for size in range(0, 40_000, 997)]

    with ThreadPoolExecutor(8) as pool:
        assert [response.data for response in pool.map(post, files)] == files


def test_a_client_that_stalls_holds_up_no_other(post):
    stalled, resumed = threading.Event(), threading.Event()

    class Stalling(io.BytesIO):
        def readinto(self, buffer):
            if self.tell():
                stalled.set()
                resumed.wait()
            return super().readinto(buffer)

    with ThreadPoolExecutor(2) as pool:
        slow = pool.submit(post, b"a" * 5000, Stalling)
        try:
            assert stalled.wait(PATIENCE_SECONDS)
            assert pool.submit(post, b"b" * 5000).result(PATIENCE_SECONDS).data == b"b" * 5000
        finally:
            resumed.set()
    assert slow.result().data == b"a" * 5000


def test_a_client_that_vanishes_gives_its_turn_back(post):
    class Vanishing(io.BytesIO):
        def readinto(self, buffer):
            if self.tell():
                raise ConnectionResetError
            return super().readinto(buffer)

    assert post(b"a" * 5000, Vanishing).status_code == 400
    assert not form_parsing._turn.locked()
