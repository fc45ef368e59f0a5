"""Where templates, static files and the manual lie, in a checkout and in an installed wheel."""

import hashlib
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path


def package_folder(name: str) -> Path:
    """Return an installed package's folder without paying for its import."""
    spec = find_spec(name)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(name)
    return Path(spec.origin).parent


_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent
VENDORED = {
    "vendor/plotly": package_folder("plotly") / "package_data",
    "vendor/fonts": package_folder("font_source_sans_pro") / "files",
}


def fingerprint() -> str:
    """Name this release's static files. It is a folder in their URLs, so relative imports change with it."""
    digest = hashlib.sha256()
    for package in ("plotly", "django-htmx", "drf-spectacular-sidecar", "djangorestframework"):
        digest.update(version(package).encode())
    for file in sorted((ROOT / "static").rglob("*.*")):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:10]
