"""A loopback relay that splits, stalls and cuts what passes through it."""

import asyncio
from contextlib import suppress

from protocols.settings import split_address

LOOPBACK = "127.0.0.1"


class BadLine:
    def __init__(self, chance):
        self._chance = chance
        self._servers, self._tasks, self._writers = [], set(), set()
        self._stalled_until = {"in": 0.0, "out": 0.0}
        self._bytes_to_cut = None
        self.cuts = self.stalls = 0

    async def in_front_of(self, address):
        """The address at which the relay stands for `address`."""

        def accept(reader, writer):
            task = asyncio.create_task(self._serve(reader, writer, address))
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)

        self._servers.append(server := await asyncio.start_server(accept, LOOPBACK, 0))
        return f"{LOOPBACK}:{server.sockets[0].getsockname()[1]}"

    def stall(self, direction, seconds):
        self.stalls += 1
        self._stalled_until[direction] = asyncio.get_running_loop().time() + seconds

    def cut_after(self, count):
        """Cut once this many more bytes have passed, which is mostly inside a message."""
        self._bytes_to_cut = count

    def cut(self):
        """What is on its way is lost."""
        self.cuts += bool(self._writers)
        for writer in self._writers:
            writer.transport.abort()
        self._writers.clear()

    def mend(self):
        self._bytes_to_cut, self._stalled_until = None, dict.fromkeys(self._stalled_until, 0.0)

    async def _serve(self, from_firm, to_firm, address):
        writers = [to_firm]
        try:
            from_venue, to_venue = await asyncio.open_connection(*split_address(address))
            writers.append(to_venue)
            self._writers.update(writers)
            await asyncio.gather(
                self._pass(from_firm, to_venue, "out"), self._pass(from_venue, to_firm, "in")
            )
        finally:
            self._writers.difference_update(writers)
            for writer in writers:
                writer.close()

    async def _pass(self, reader, writer, direction):
        with suppress(ConnectionError):
            while piece := await reader.read(self._chance.choice((1, 7, 60, 300, 4000, 4000))):
                while asyncio.get_running_loop().time() < self._stalled_until[direction]:
                    await asyncio.sleep(0.05)
                if writer.is_closing():
                    break
                writer.write(piece[: self._bytes_to_cut])
                if self._bytes_to_cut is not None:
                    self._bytes_to_cut -= len(piece)
                    if self._bytes_to_cut <= 0:
                        self._bytes_to_cut = None
                        self.cut()
                await asyncio.sleep(0)  # so that the other end reads this piece by itself
        writer.close()

    async def close(self):
        self.cut()
        for server in self._servers:
            server.close()
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
