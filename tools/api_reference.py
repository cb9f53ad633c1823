"""The reference of the public API in Markdown, from the signatures and docstrings."""

import inspect
import pkgutil
import re
import textwrap
from typing import Any

import iqabook
from iqabook import holography

METHODS = ("Metric.forward", "Metric.against", "Metric.error_map", "LocalMetric.quality_map")


def api_reference() -> str:
    """A section for each public name."""
    names = {f"iqabook.{name}": getattr(iqabook, name) for name in iqabook.__all__}
    names |= {name: pkgutil.resolve_name(f"iqabook.metrics.base:{name}") for name in METHODS}
    names |= {f"iqabook.holography.{n}": getattr(holography, n) for n in holography.__all__}
    return "\n\n".join(_entry(*item) for item in names.items() if not inspect.ismodule(item[1]))


def _entry(name: str, value: Any) -> str:
    parts = [f"## `{name}`"]
    if not (inspect.isclass(value) and issubclass(value, Exception)):
        given = inspect.signature(value).parameters.values()
        plain = [own.replace(annotation=own.empty) for own in given if own.name != "self"]
        call = textwrap.fill(f"{name}{inspect.Signature(plain)}", 96, subsequent_indent="    ")
        parts.append(f"```text\n{call}\n```")
    text, *sections = re.split(r"\n\n(Args|Raises|Example):\n", inspect.getdoc(value) or "")
    parts.append(text)
    for title, body in zip(sections[::2], map(textwrap.dedent, sections[1::2]), strict=True):
        start = "- Raises " if title == "Raises" else "- "
        listed = re.sub(r"(?m)^([\w, ]+): ", rf"{start}`\1`: ", body)
        parts.append(f"```pycon\n{body}\n```" if title == "Example" else listed)
    return "\n\n".join(parts)
