"""What a request goes through before Django sees it."""

import io
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from wsgiref.util import FileWrapper

import pytest

from mtlt_site.serving.gateway import Gateway


def sent(body=b"", **variables):
    """The status, and the request as Django got it, if it did."""
    got, statuses = {}, []

    def application(environ, start_response):
        got.update(environ, body=environ["wsgi.input"].read())
        start_response("200 OK", [])
        return io.BytesIO(b"ok")

    environ = {"wsgi.input": io.BytesIO(body), "wsgi.file_wrapper": FileWrapper, "wsgi.url_scheme": "http"}
    Gateway(application, 1)(
        environ | {"REMOTE_ADDR": "127.0.0.1"} | variables, lambda status, _: statuses.append(status)
    )
    return int(statuses[0][:3]), got


def test_a_chunked_request_gets_its_length_and_the_same_limit(settings):
    settings.MAX_REQUEST_BYTES = 5
    status, got = sent(b"12345", HTTP_TRANSFER_ENCODING="chunked")
    assert (status, got["CONTENT_LENGTH"], got["body"]) == (200, "5", b"12345")
    assert sent(b"123456", HTTP_TRANSFER_ENCODING="chunked") == (413, {})
    assert sent(CONTENT_LENGTH="6") == (413, {})


def test_an_upload_cut_short_never_reaches_django():
    assert sent(b"rete;mese", CONTENT_LENGTH="100") == (400, {})


@pytest.mark.parametrize(("proxied", "believed"), [(True, ("https", "192.0.2.2")), (False, ("http", "127.0.0.1"))])
def test_only_the_last_word_of_a_proxy_is_believed(settings, proxied, believed):
    settings.BEHIND_TLS_PROXY = proxied
    got = sent(HTTP_X_FORWARDED_PROTO="https", HTTP_X_FORWARDED_FOR="192.0.2.1, 192.0.2.2")[1]
    assert (got["wsgi.url_scheme"], got["REMOTE_ADDR"]) == believed
    assert "HTTP_X_FORWARDED_FOR" not in got


def test_a_request_that_outlasts_its_turn_lets_the_next_one_in():
    both_inside = Barrier(2, timeout=30)

    def application(_environ, _start_response):
        return io.BytesIO(b"%d" % both_inside.wait())

    gateway = Gateway(application, 2)
    requests = [{"wsgi.input": io.BytesIO(), "wsgi.file_wrapper": FileWrapper} for _request in range(2)]
    with ThreadPoolExecutor(2) as clients:
        assert sorted(clients.map(gateway, requests, [None, None])) == [[b"0"], [b"1"]]
