"""Print the installed version of everything that iqabook and its extras require.

`pip freeze` would also pin whatever else happens to be installed.
"""

from importlib.metadata import distribution

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


def pins(root: str) -> dict[str, str]:
    """The version of each package that `root` needs, directly or not."""
    versions: dict[str, str] = {}
    pending, seen = [Requirement(root)], set()
    while pending:
        wanted = pending.pop()
        name, package = canonicalize_name(wanted.name), distribution(wanted.name)
        versions[name] = package.version.partition("+")[0]  # a local build fits the same pin
        for extra in {"", *wanted.extras}:
            if (name, extra) not in seen:
                seen.add((name, extra))
                needs = map(Requirement, package.requires or [])
                pending += [n for n in needs if not n.marker or n.marker.evaluate({"extra": extra})]
    return versions


if __name__ == "__main__":
    print("# Written by `make lock`. Used as constraints, so a system installs only what it needs.")
    for project, version in sorted(pins("iqabook[workbook,dev]").items()):
        if project != "iqabook":
            print(f"{project}=={version}")
