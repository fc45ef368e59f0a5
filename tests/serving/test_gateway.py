"""The gateway's limits that a real client would need gigabytes, or a full disk, to reach."""

import asyncio
import tempfile

from django.http import StreamingHttpResponse

from geolab.gateway import PIECE_BYTES, Gateway, bodies
from geolab.gateway.environ import environ_of

LARGE = bytes(bodies.MOST_BYTES_IN_MEMORY + 1)


def echo(environ, start_response):
    start_response("200 OK", [])
    yield environ["wsgi.input"].read()


def scope(*headers, version="1.1"):
    line = {"method": "POST", "path": "/api/", "raw_path": b"/api/", "query_string": b"", "http_version": version}
    return line | {"scheme": "http", "server": ("127.0.0.1", 80), "client": ("127.0.0.1", 1), "headers": headers}


async def post(gateway, content, *, stated=None, version="1.1"):
    """Send `content`, and over HTTP/1.1 stall if more was stated. Returns the answer's status and content."""
    events, sent = asyncio.Queue(), []
    events.put_nowait({"type": "http.request", "body": content, "more_body": bool(stated) and version == "1.1"})

    async def send(event):
        sent.append(event)

    await gateway(scope((b"content-length", b"%d" % (stated or len(content))), version=version), events.get, send)
    return sent[0]["status"], sent[1]["body"]


def test_when_too_much_is_held_large_uploads_wait_and_small_requests_do_not(monkeypatch):
    monkeypatch.setattr(bodies, "MOST_BYTES_HELD", len(LARGE))
    monkeypatch.setattr(bodies, "_LINGER_SECONDS", 0)
    gateway = Gateway(echo, threads=1, idle_seconds=0.3)

    async def three():
        return await asyncio.gather(post(gateway, LARGE, stated=10**6), post(gateway, LARGE), post(gateway, b"save"))

    assert [status for status, _ in asyncio.run(three())] == [408, 503, 200]
    assert asyncio.run(post(gateway, LARGE)) == (200, LARGE)


def test_an_upload_that_cannot_be_kept_is_refused_with_the_cause(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    monkeypatch.setattr(bodies, "_LINGER_SECONDS", 0)
    status, content = asyncio.run(post(Gateway(echo, threads=1, idle_seconds=1), LARGE))
    assert (status, b"No such file or directory" in content) == (503, True)


def test_a_stream_that_ends_short_of_its_stated_length_is_cut_off():
    status, content = asyncio.run(post(Gateway(echo, threads=1, idle_seconds=1), b"half", stated=8, version="2"))
    assert (status, b"cut_off" in content) == (400, True)


def test_a_streamed_answer_goes_out_in_pieces(db):
    def streaming(environ, start_response):
        start_response("200 OK", [])
        return StreamingHttpResponse([b"a" * PIECE_BYTES, b"b" * PIECE_BYTES, b"c"])

    events, sent = asyncio.Queue(), []
    events.put_nowait({"type": "http.request", "body": b""})

    async def send(event):
        sent.append(event)

    asyncio.run(Gateway(streaming, threads=1, idle_seconds=1)(scope(), events.get, send))
    pieces = [(event["body"], event.get("more_body", False)) for event in sent[1:]]
    assert pieces == [(b"a" * PIECE_BYTES, True), (b"b" * PIECE_BYTES, True), (b"c", True), (b"", False)]


def test_repeated_headers_are_joined_and_look_alikes_dropped():
    forwarded = [(b"x-forwarded-for", b"192.0.2.1"), (b"x-forwarded-for", b"192.0.2.2"), (b"x_forwarded_for", b"::2")]
    environ = environ_of(scope((b"cookie", b"a=1"), (b"cookie", b"b=2"), *forwarded))
    assert (environ["HTTP_COOKIE"], environ["HTTP_X_FORWARDED_FOR"]) == ("a=1; b=2", "192.0.2.1,192.0.2.2")


def test_under_another_wsgi_server_chunks_are_refused_rather_than_ignored(client):
    reply = client.generic("PATCH", "/api/v1/samples/1/", HTTP_TRANSFER_ENCODING="chunked")
    assert (reply.status_code, reply.json()["errors"][0]["code"]) == (411, "length_required")
