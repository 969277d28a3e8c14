"""A real kernel, and the messages that it sends."""

import time
from contextlib import contextmanager

from jupyter_client.manager import start_new_kernel

WIDGET = "application/vnd.jupyter.widget-view+json"


class Kernel:
    def __init__(self, manager, client):
        self.manager, self.client = manager, client

    def send(self, kind, content, **metadata):
        message = self.client.session.msg(kind, content, metadata=metadata)
        self.client.shell_channel.send(message)
        return message["header"]["msg_id"]

    def published(self, request):
        """What the kernel publishes in answer to a request, until it is idle again."""
        messages, deadline = [], time.monotonic() + 120
        while True:
            assert time.monotonic() < deadline, "the kernel is still busy"
            message = self.client.get_iopub_msg(timeout=60)
            if message["parent_header"].get("msg_id") != request:
                continue
            if message["content"].get("execution_state") == "idle":
                return messages
            messages.append(message)

    def start(self, code, **metadata):
        return self.send("execute_request", {"code": code, "silent": False}, **metadata)

    def finish(self, request):
        messages = self.published(request)
        return self.client.get_shell_msg(timeout=60)["content"], messages

    def execute(self, code, **metadata):
        return self.finish(self.start(code, **metadata))


def of_kind(messages, kind):
    return [message["content"] for message in messages if message["msg_type"] == kind]


@contextmanager
def started(log):
    with open(log, "w") as stderr:
        manager, client = start_new_kernel(kernel_name="opsem", stderr=stderr)
    # A slow start is asked about more than once, and this passes over the spare replies.
    client.kernel_info(reply=True, timeout=60)
    try:
        yield Kernel(manager, client)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
