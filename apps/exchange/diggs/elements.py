"""Writing XML as text, so that a large project needs no tree in memory."""

import re
from xml.sax.saxutils import escape, quoteattr

from apps.domain.measures.rounding import plain

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def tag(name: str, *children: str, **attributes: str) -> str:
    """Return an element around others. `id` and `href` get their namespaces."""
    names = {"id": "gml:id", "href": "xlink:href"}
    said = "".join(f" {names.get(key, key)}={quoteattr(_NOT_XML.sub('', text))}" for key, text in attributes.items())
    return f"<{name}{said}>{''.join(children)}</{name}>" if any(children) else f"<{name}{said}/>"


def leaf(name: str, value: object, **attributes: str) -> str:
    """Return an element that holds a value, or nothing if there is none."""
    if value is None or value == "":
        return ""
    text = plain(value, 12) if isinstance(value, float) else str(value)
    return tag(name, escape(_NOT_XML.sub("", text)), **attributes)


def remark(text: str) -> str:
    return tag("remark", tag("Remark", leaf("content", text))) if text.strip() else ""


def parameter(holder: str, name: str, value: object, unit: str = "") -> str:
    """Return a value for which DIGGS has no element of its own."""
    if not (said := leaf("parameterValue", value)):
        return ""
    return tag(holder, tag("Parameter", leaf("parameterName", name), said, leaf("parameterUnits", unit)))
