from .application import *  # noqa: F403
from .deployment import *  # noqa: F403
