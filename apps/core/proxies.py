"""Learning a user's own address from a proxy, and from nobody else."""

from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed
from django.http import HttpRequest, HttpResponse

from .refusals import Handler


def forwarded_addresses(respond: Handler) -> Handler:
    """Set REMOTE_ADDR, by which failed sign-ins are counted."""
    proxies = [ip_network(each, strict=False) for each in settings.GEOLAB_TRUSTED_PROXIES]
    if not proxies:
        raise MiddlewareNotUsed

    def is_proxy(address: IPv4Address | IPv6Address | None) -> bool:
        return address is not None and any(address in network for network in proxies)

    def middleware(request: HttpRequest) -> HttpResponse:
        # Each proxy adds its own client at the end. What stands before the first stranger, that stranger wrote.
        hops = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
        address = _address(request.META.get("REMOTE_ADDR", ""))
        while hops and is_proxy(address):
            if address := _address(hops.pop()):
                request.META["REMOTE_ADDR"] = str(address)
        return respond(request)

    return middleware


def _address(text: str) -> IPv4Address | IPv6Address | None:
    """Some proxies add the port, as in "192.0.2.1:4711" and "[2001:db8::1]:4711"."""
    host = text.strip()
    if host.startswith("["):
        host = host[1:].partition("]")[0]
    elif host.count(":") == 1:
        host = host.partition(":")[0]
    try:
        address = ip_address(host.partition("%")[0])
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
