"""A real mail server on loopback, which can be made to refuse, put off or hang."""

import asyncio
from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller

from tests.support.lab import free_port


class Inbox:
    def __init__(self):
        self.port, self.envelopes, self.offered = free_port(), [], []
        self.refusals = {}  # the answer to an address
        self.hangs_at = ""  # "RCPT" or "DATA"

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.offered.append(address)
        await self._hang("RCPT")
        if address in self.refusals:
            return self.refusals[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.envelopes.append(envelope)
        await self._hang("DATA")
        return "250 Queued as 1A2B"

    async def _hang(self, step):
        while self.hangs_at == step:
            await asyncio.sleep(0.02)

    @property
    def messages(self):
        return [message_from_bytes(each.original_content, policy=policy.default) for each in self.envelopes]

    def to(self, address):
        return [message for message in self.messages if message["To"].addresses[0].addr_spec == address]

    @contextmanager
    def serving(self, **options):
        server = Controller(self, hostname="127.0.0.1", port=self.port, server_hostname="localhost", **options)
        server.start()
        try:
            yield self
        finally:
            self.hangs_at = ""
            server.stop()


def text_in(message):
    return message.get_body().get_content().replace("\r\n", "\n")
