"""All settings: the application's own, then those that the environment decides."""

from .application import *  # noqa: F403
from .deployment import *  # noqa: F403
