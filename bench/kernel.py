"""The kernel's start and its memory. It reads /proc, so it needs Linux."""

import re
import statistics
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from figures import MILLION, Figure
from jupyter_client.manager import KernelManager

from support.kernel import Kernel
from support.programs import SIMPL_FACTORIAL


@contextmanager
def started(name):
    """A kernel, and the seconds until its first reply."""
    manager, start = KernelManager(kernel_name=name), time.perf_counter()
    manager.start_kernel(stderr=subprocess.DEVNULL)
    client = manager.client()
    client.start_channels()
    client.kernel_info(reply=True, timeout=60)
    seconds = time.perf_counter() - start
    client.wait_for_ready()
    client.kernel_info(reply=True, timeout=60)  # to pass over any spare replies
    try:
        yield Kernel(manager, client), seconds
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def megabytes(kernel, field):
    status = Path(f"/proc/{kernel.manager.provisioner.pid}/status").read_text()
    return int(re.search(rf"{field}:\s*(\d+)", status)[1]) / 1024


def figures():
    starts = {"opsem": [], "python3": []}
    for name in [*starts] * 7:
        with started(name) as (_, seconds):
            starts[name].append(seconds)
    yield Figure(
        "Start to first reply, against python3",
        *map(statistics.median, starts.values()),
        "s",
        "<= 1.2",
    )

    with started("opsem") as (kernel, _):
        idle = megabytes(kernel, "VmRSS")
        kernel.execute(MILLION)
        yield Figure(
            "Peak memory of a million steps, against idle",
            megabytes(kernel, "VmHWM"),
            idle,
            "MB",
            "+ 100",
        )

    with started("opsem") as (kernel, _):
        sizes = []
        for runs in (20, 480):
            for _ in range(runs):
                kernel.execute(SIMPL_FACTORIAL, cellId="one")
            sizes.append(megabytes(kernel, "VmRSS"))
        yield Figure("Memory after 500 runs of a cell, against 20", *sizes[::-1], "MB", "<= 1.05")
