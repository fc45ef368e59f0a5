"""A laboratory's data folder and database, made ready for a command."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from fasteners import InterProcessLock

from geolab import folders
from geolab.launch import LaunchError, postgres


@dataclass(frozen=True)
class Site:
    folder: Path
    demo: bool
    embedded: bool

    @classmethod
    def find(cls, *, demo: bool) -> "Site":
        """Return the laboratory that a command is pointed at, which must exist."""
        folder = folders.data_dir(demo=demo)
        site = cls(folder, demo or _kind(folder) == "demo", not os.environ.get("DATABASE_URL"))
        if site.embedded and not _kind(folder):
            hint = "Start it first with `demo`." if demo else "Start one with `serve`, or add --demo for the demo."
            raise LaunchError(f"There is no laboratory in {folder}. {hint}")
        site._check_kind()
        return site

    @classmethod
    def claim(cls, *, demo: bool) -> "Site":
        """Return the demo or the real laboratory, making its folder if it is new."""
        site = cls(folders.data_dir(demo=demo), demo, not os.environ.get("DATABASE_URL"))
        site._check_kind()
        site._make_folders()
        if not _kind(site.folder):
            (site.folder / "kind").write_text("demo" if demo else "lab")
        return site

    @contextmanager
    def exclusive(self) -> Iterator[None]:
        lock = InterProcessLock(self.folder / "server.lock")
        if not lock.acquire(timeout=2):
            raise LaunchError(f"GeoLab is already running on {self.folder}. Stop it first.")
        try:
            yield
        finally:
            lock.release()

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Make the database available, and put the settings in the environment for Django and for child processes."""
        self._make_folders()
        os.environ["GEOLAB_DATA_DIR"] = str(self.folder)
        os.environ["GEOLAB_DEMO"] = "1" if self.demo else "0"
        if self.demo and (last := self.folder / "address").exists():
            os.environ["GEOLAB_DEMO_URL"] = last.read_text()
        with InterProcessLock(self.folder / "secrets.lock"):
            for name, file in (("GEOLAB_SECRET_KEY", "secret-key"), ("GEOLAB_SETUP_CODE", "setup-code")):
                os.environ[name] = os.environ.get(name) or folders.kept_secret(self.folder / file)
        with ExitStack() as stack:
            if self.embedded:
                os.environ["DATABASE_URL"] = stack.enter_context(postgres.embedded(self.folder))
            yield

    def note_address(self, address: str) -> None:
        """Tell the demo's processes, and commands that are run beside them, where its links lead."""
        if self.demo:
            os.environ["GEOLAB_DEMO_URL"] = address
            (self.folder / "address").write_text(address)

    def _check_kind(self) -> None:
        if _kind(self.folder) == ("lab" if self.demo else "demo"):
            held, wanted = ("a real laboratory", "The demo") if self.demo else ("the demo", "A real laboratory")
            raise LaunchError(f"{self.folder} holds {held}. {wanted} needs another folder: set GEOLAB_DATA_DIR.")

    def _make_folders(self) -> None:
        try:
            for folder in (self.folder, self.folder / "files", self.folder / "queue"):
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            (self.folder / "secrets.lock").touch()
        except OSError as error:
            raise _unusable(self.folder, error) from error


def _kind(folder: Path) -> str:
    try:
        return (folder / "kind").read_text().strip()
    except FileNotFoundError:
        return ""
    except OSError as error:
        raise _unusable(folder, error) from error


def _unusable(folder: Path, error: OSError) -> LaunchError:
    return LaunchError(f"The data folder {folder} cannot be used: {error.strerror}. Set GEOLAB_DATA_DIR to another.")
