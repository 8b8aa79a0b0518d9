"""The names that a server answers to. Any other may be a web page's own, rebound to this machine."""

import ipaddress
import re
import socket
from urllib.parse import urlsplit

from ..errors import InputError

HOST_FLAG = "--host"
LOOPBACK_HOSTS = ("localhost", "127.0.0.1", "::1")
_EVERY_ADDRESS = ("", "0.0.0.0", "::")


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


def checked_host(entry: str) -> str:
    """The host in what a user typed, which may be a whole URL. Raises InputError if it has none."""
    try:
        return str(ipaddress.ip_address(entry))
    except ValueError:
        host = _host_in(entry if "//" in entry else f"//{entry}")
    if not re.fullmatch(r"\*|(\*\.)?[\w.:-]+", host):
        raise InputError(f"“{entry}” is not a host name. Give {HOST_FLAG} one like branchfold.bank.example.")
    return host


def own_hosts(address: str | None, sign_in_url: str = "") -> list[str]:
    """The hosts that need no naming, the one to show users first. Nothing is looked up on the network."""
    address = address or ""
    hosts = [_host_in(sign_in_url), "" if address in _EVERY_ADDRESS else address]
    if not is_loopback(address):
        hosts.append(socket.gethostname().lower())
    if address in _EVERY_ADDRESS:
        hosts += _interface_addresses()
    return list(dict.fromkeys(filter(None, [*hosts, *LOOPBACK_HOSTS])))


def _host_in(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""


def _interface_addresses() -> list[str]:
    import psutil

    every = (one for interface in psutil.net_if_addrs().values() for one in interface)
    return [one.address.partition("%")[0] for one in every if one.family in (socket.AF_INET, socket.AF_INET6)]
