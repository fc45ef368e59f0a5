"""The families of standards that a test can follow."""

from typing import Literal, get_args

Standard = Literal["astm", "aashto", "is", "bs", "iso"]
STANDARDS: tuple[Standard, ...] = get_args(Standard)
STANDARD_NAMES: dict[str, str] = {standard: standard.upper() for standard in STANDARDS}
