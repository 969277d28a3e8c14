"""A TCP proxy on this machine that makes a server seem far away."""

import asyncio
import threading
import time
from contextlib import contextmanager, suppress


async def _carry(reader, writer, delay):
    queue = asyncio.Queue()

    async def deliver():
        while (item := await queue.get())[1]:
            await asyncio.sleep(item[0] - time.monotonic())
            writer.write(item[1])
        writer.close()

    delivery = asyncio.create_task(deliver())
    with suppress(ConnectionError):
        while data := await reader.read(1 << 16):
            queue.put_nowait((time.monotonic() + delay, data))
    queue.put_nowait((0, b""))
    await delivery


@contextmanager
def delayed(address, round_trip):
    """Yields another address for a server on 127.0.0.1."""
    port = int(address.rpartition(":")[2])

    async def connect(reader, writer):
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", port)
        delay = round_trip / 2
        await asyncio.gather(_carry(reader, far_writer, delay), _carry(far_reader, writer, delay))

    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, daemon=True).start()
    starting = asyncio.start_server(connect, "127.0.0.1", 0)
    server = asyncio.run_coroutine_threadsafe(starting, loop).result()
    try:
        yield f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}"
    finally:
        loop.call_soon_threadsafe(server.close)
