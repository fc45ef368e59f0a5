"""Listing a checkout's public names, for a later release to be held to.

At a release, run `python -m tests.releases.names > tests/releases/VERSION.txt`. A line is a module and a name, and for
a function its parameters: a name, `name=` where it has a default, and `*` before those that are keyword-only.
"""

import ast
import sys
from pathlib import Path


def parameters_of(function):
    arguments = function.args
    required = len(arguments.args) - len(arguments.defaults)
    names = [each.arg + "=" * (place >= required) for place, each in enumerate(arguments.args)]
    keywords = zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
    return names + ["*"] * bool(arguments.kwonlyargs) + [each.arg + "=" * bool(default) for each, default in keywords]


def public_names(root):
    for file in sorted(file for package in ("apps", "geolab") for file in (root / package).rglob("*.py")):
        parts = file.relative_to(root).with_suffix("").parts
        if "migrations" in parts or parts[-1] == "__main__":
            continue
        module = ".".join(parts).removesuffix(".__init__")
        for node in ast.parse(file.read_text("utf-8")).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                plain = isinstance(node, ast.FunctionDef) and not node.decorator_list
                found = [[node.name, *(parameters_of(node) if plain else ())]]
            elif isinstance(node, ast.Assign | ast.AnnAssign):
                targets = node.targets if isinstance(node, ast.Assign) else [node.target]
                stored = (each for target in targets for each in ast.walk(target) if isinstance(each, ast.Name))
                found = [[each.id] for each in stored if isinstance(each.ctx, ast.Store)]
            else:
                continue
            yield from (" ".join([module, *words]) for words in found if not words[0].startswith("_"))


if __name__ == "__main__":
    print("\n".join(dict.fromkeys(public_names(Path(sys.argv[1] if sys.argv[1:] else ".")))))
