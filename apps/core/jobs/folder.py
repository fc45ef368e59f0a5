"""The built-in queue: Kombu's folder of messages, made to outlive a power cut.

Kombu writes its files in place and never syncs them, so any may be found empty or cut short.
"""

import logging
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual


class Channel(filesystem.Channel):
    # Each process then keeps its routes in memory, and there is no control folder to be damaged.
    supports_fanout = False

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        Path(self.data_folder_in).mkdir(mode=0o700, parents=True, exist_ok=True)

    def get_table(self, exchange: str) -> Any:
        return virtual.Channel.get_table(self, exchange)

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        try:
            return super()._get(queue)
        except ValueError:  # its file is gone by now
            logging.getLogger(__name__).info("Dropped an unreadable wake-up; its job waits in the database")
            raise Empty from None


class Transport(filesystem.Transport):
    Channel = Channel
