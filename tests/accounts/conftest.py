"""A real OpenID Connect provider on loopback."""

import socket
import subprocess
import sys

import pytest

from tests.support.lab import free_port, wait_until


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="session")
def issuer():
    """It has a process of its own, where its libraries' warnings are not errors."""
    port = free_port()
    command = [sys.executable, "-m", "oidc_provider_mock", "--port", str(port), "--require-registration"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with pytest.MonkeyPatch.context() as patch, subprocess.Popen(command, **quiet) as provider:
        patch.setenv("no_proxy", "localhost,127.0.0.1")
        try:
            wait_until(lambda: listens(port) or provider.poll() is not None)
            assert provider.poll() is None, "oidc-provider-mock did not start"
            yield f"http://127.0.0.1:{port}"
        finally:
            provider.kill()
