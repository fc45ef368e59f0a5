"""A request is used whole or not at all, and one that is still arriving holds nobody up. On a real server."""

import json
import socket
import time
from contextlib import ExitStack, contextmanager
from http.client import HTTPConnection, HTTPResponse
from urllib.parse import urlencode

import pytest

from tests.support.lab import running

IDLE_SECONDS = 3
FORM = "multipart/form-data; boundary=edge"


@pytest.fixture(scope="module")
def lab():
    with running(GEOLAB_WEB_PROCESSES=1, GEOLAB_UPLOAD_IDLE_SECONDS=IDLE_SECONDS) as started:
        started.page("technician", "/")
        yield started
        assert "Traceback" not in started.log.read_text()


@pytest.fixture
def sample(lab):
    project = lab.call("technician", "projects/")["results"][0]
    return lab.call("technician", "samples/", {"project": project["id"], "reference": "B1", "description": "Clay"})


def cookies(lab):
    jar = next(each.cookiejar for each in lab.browsers["technician"].handlers if hasattr(each, "cookiejar"))
    return {cookie.name: cookie.value for cookie in jar}


@contextmanager
def begun(lab, request, content_type="application/json", length=None):
    """Send a request's head, as a program or as a browser. Without a length, chunks must follow."""
    headers = {"Host": "127.0.0.1", "Content-Type": content_type}
    headers |= {"Transfer-Encoding": "chunked"} if length is None else {"Content-Length": length}
    if "/api/" in request:
        headers["Authorization"] = f"Bearer {lab.token('technician')}"
    else:
        headers["Cookie"] = "; ".join(f"{name}={value}" for name, value in cookies(lab).items())
        headers["X-CSRFToken"] = cookies(lab)["csrftoken"]
    with socket.create_connection(("127.0.0.1", lab.port), timeout=20) as line:
        lines = [f"{request} HTTP/1.1", *(f"{name}: {value}" for name, value in headers.items()), "", ""]
        line.sendall("\r\n".join(lines).encode())
        yield line


def reply(line):
    with HTTPResponse(line) as answer:
        answer.begin()
        return answer.status, answer.read()


def error_code(content):
    return json.loads(content)["errors"][0]["code"]


def chunk(content):
    return b"%x\r\n%b\r\n" % (len(content), content)


def form(files, **fields):
    parts = [(f'name="{name}"', value.encode()) for name, value in fields.items()]
    parts += [(f'name="file"; filename="{name}"', content) for name, content in files.items()]
    start = "--edge\r\nContent-Disposition: form-data; {}\r\n\r\n"
    return b"".join(start.format(about).encode() + content + b"\r\n" for about, content in parts) + b"--edge--\r\n"


def lose_signal(line):
    """Stop sending for good, and wait until the server has done whatever it is going to do."""
    time.sleep(0.3)
    line.shutdown(socket.SHUT_WR)
    line.recv(1000)
    time.sleep(0.7)


def description(lab, sample):
    return lab.call("technician", f"samples/{sample['id']}/")["description"]


def attached(lab, sample):
    return lab.call("technician", f"attachments/?sample={sample['id']}")["results"]


def test_of_two_files_neither_is_attached_when_the_second_is_cut_off(lab, sample):
    body, request = form({"one.txt": b"1" * 5000, "two.txt": b"2" * 5000}), f"POST /samples/{sample['id']}/attach/"
    with begun(lab, request, FORM, len(body)) as line:
        line.sendall(body[:-2000])
        lose_signal(line)
    assert attached(lab, sample) == []
    with begun(lab, request, FORM, len(body)) as line:
        line.sendall(body)
        assert reply(line)[0] == 302
    assert len(attached(lab, sample)) == 2


def test_a_form_that_is_cut_off_stores_no_shortened_text(lab, sample):
    body = urlencode({"reference": "B1", "description": "Stiff clay, not contaminated"}).encode()
    head = (f"POST /samples/{sample['id']}/edit/", "application/x-www-form-urlencoded", len(body))
    with begun(lab, *head) as line:
        line.sendall(body[:-13])
        lose_signal(line)
    assert description(lab, sample) == "Clay"
    with begun(lab, *head) as line:
        line.sendall(body)
        assert reply(line)[0] == 302
    assert description(lab, sample) == "Stiff clay, not contaminated"


def test_a_chunked_patch_is_applied(lab, sample):
    with begun(lab, f"PATCH /api/v1/samples/{sample['id']}/") as line:
        line.sendall(chunk(b'{"descript') + chunk(b'ion": "Silt"}') + chunk(b""))
        assert reply(line)[0] == 200
    assert description(lab, sample) == "Silt"


@pytest.mark.parametrize("ending", [b"", b"not a length\r\n"])
def test_chunks_without_their_end_are_not_used(lab, sample, ending):
    with begun(lab, f"PATCH /api/v1/samples/{sample['id']}/") as line:
        line.sendall(chunk(b'{"description": "Silt"}') + ending)
        time.sleep(0.3)
        line.shutdown(socket.SHUT_WR)
        status, content = reply(line)
    assert (status, error_code(content), description(lab, sample)) == (400, "cut_off", "Clay")


def test_stalled_uploads_hold_nobody_up_and_are_then_dropped(lab, sample):
    with ExitStack() as stack:
        lines = [stack.enter_context(begun(lab, "POST /api/v1/samples/", length=100)) for _ in range(30)]
        for line in lines:
            line.sendall(b"{")
        time.sleep(0.3)
        assert description(lab, sample) == "Clay"
        lines[0].sendall(b"}".rjust(99))  # it was still being waited for
        assert error_code(reply(lines[0])[1]) == "required"
        for line in lines[1:]:
            status, content = reply(line)
            assert (status, error_code(content), line.recv(1)) == (408, "stalled", b"")


def test_a_slow_upload_that_keeps_moving_arrives_and_unread_downloads_hold_nobody_up(lab, sample):
    file = bytes(range(256)) * 32_000
    body = form({"logger.bin": file}, sample=sample["id"])
    with begun(lab, "POST /api/v1/attachments/", FORM, len(body)) as line:
        for start in range(0, len(body), 1_000_000):  # nine pieces, in one and a half times the idle limit
            time.sleep(IDLE_SECONDS / 6)
            line.sendall(body[start : start + 1_000_000])
        status, content = reply(line)
    assert status == 201
    download = f"GET /api/v1/attachments/{json.loads(content)['id']}/file/"
    with ExitStack() as stack:
        lines = [stack.enter_context(begun(lab, download, length=0)) for _ in range(7)]
        for line in lines:
            line.recv(1, socket.MSG_PEEK)
        assert description(lab, sample) == "Clay"
        assert reply(lines[0]) == (200, file)


@pytest.mark.parametrize("headers", [{"Content-Length": str(60 * 2**20)}, {}], ids=["stated", "chunked"])
def test_a_body_above_the_limit_is_refused_in_words(lab, headers):
    line = HTTPConnection("127.0.0.1", lab.port, timeout=20)
    line.request("POST", "/api/v1/imports/", [bytes(2**20)] * 60, headers)
    with line.getresponse() as answer:
        assert (answer.status, b"at most 50 MB" in answer.read()) == (413, True)


def test_one_connection_serves_many_requests_and_odd_addresses(lab, sample):
    with socket.create_connection(("127.0.0.1", lab.port), timeout=20) as line:
        signed = f"Host: 127.0.0.1\r\nAuthorization: Bearer {lab.token('technician')}\r\n"
        for reference in ("Süd 1", "Süd 2"):
            body = json.dumps({"project": sample["project"], "reference": reference})
            head = f"POST /api/v1/samples/ HTTP/1.1\r\n{signed}Content-Type: application/json\r\n"
            line.sendall(f"{head}Content-Length: {len(body)}\r\n\r\n{body}".encode())
            assert reply(line)[0] == 201
        line.sendall(f"GET /api/v1/samples/?reference=Süd%202 HTTP/1.1\r\n{signed}\r\n".encode())
        assert [each["reference"] for each in json.loads(reply(line)[1])["results"]] == ["Süd 2"]
        line.sendall(f"GET /api/v1/%FF%C3%BC/ HTTP/1.1\r\n{signed}\r\n".encode())
        assert reply(line)[0] == 404
