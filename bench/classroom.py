"""Twenty students who all run the same cell at the same moment."""

import statistics
import time
from contextlib import ExitStack

from figures import Figure

from kernel import megabytes, started
from support.programs import SIMPL_FACTORIAL

STUDENTS = 20


def seconds_for(kernels, cell):
    start = time.perf_counter()
    requests = [kernel.start(cell) for kernel in kernels]
    replies = [kernel.finish(request)[0] for kernel, request in zip(kernels, requests, strict=True)]
    assert all(reply["status"] == "ok" for reply in replies)
    return time.perf_counter() - start


def figures():
    with ExitStack() as stack:
        python = stack.enter_context(started("python3"))[0]
        kernels = [stack.enter_context(started("opsem"))[0] for _ in range(STUDENTS)]
        time.sleep(3)
        together = seconds_for(kernels, SIMPL_FACTORIAL)
        alone = seconds_for(kernels[:1], SIMPL_FACTORIAL)
        yield Figure("20 kernels finish a cell, against one", together, alone, "s")
        idle = megabytes(python, "VmRSS")
        size = statistics.median(megabytes(kernel, "VmRSS") for kernel in kernels)
        yield Figure("One of them, against an idle python3", size, idle, "MB")
        seconds_for(kernels[:1], "{x > 0} y := x {y > 0}")
        yield Figure("The same, after a Hoare proof", megabytes(kernels[0], "VmRSS"), idle, "MB")
