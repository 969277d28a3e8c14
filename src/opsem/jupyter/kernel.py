"""The Jupyter kernel. It imports the engine and the widgets only when a cell needs them."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import comm
import ipykernel.ipkernel  # noqa: F401 (importing it makes `comm` send through the kernel)
from ipykernel.kernelbase import Kernel

import opsem
from opsem.errors import OpsemError
from opsem.jupyter.warming import Warming

if TYPE_CHECKING:
    from opsem.cells.session import Session
    from opsem.jupyter.quiz import QuizWidget
    from opsem.jupyter.stepper import Stepper
    from opsem.progress import Watch

Message: TypeAlias = dict[str, Any]


class OpsemKernel(Kernel):
    implementation = "opsem"
    implementation_version = opsem.__version__
    banner = "opsem: While and SIMPL, with a proof tree for every step. Type %help to begin."
    language_info = {  # noqa: RUF012
        "name": "opsem",
        "version": opsem.__version__,
        "mimetype": "text/x-opsem",
        "file_extension": ".opsem",
        "codemirror_mode": "opsem",
        "pygments_lexer": "text",
    }

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)  # type: ignore[no-untyped-call]
        self._widgets: dict[str, Stepper | QuizWidget] = {}  # by cell
        self._warming = Warming()
        self.comm_manager = comm.get_comm_manager()
        self.shell_handlers["comm_open"] = self._open_comm
        self.shell_handlers["comm_msg"] = self.comm_manager.comm_msg
        self.shell_handlers["comm_close"] = self.comm_manager.comm_close

    @property
    def kernel_info(self) -> Message:
        self._warming.begin()
        # With subshells, a widget's requests would run on another thread.
        return {**super().kernel_info, "supported_features": []}

    @cached_property
    def _cells(self) -> Session:
        self._warming.finish()
        from opsem.cells.session import Session
        from opsem.exporting import export
        from opsem.rules.catalogue import built_in

        return Session(built_in(), export)

    async def do_execute(
        self,
        code: str,
        silent: bool,
        store_history: bool = True,
        user_expressions: object = None,
        allow_stdin: bool = False,
        *,
        cell_meta: Message | None = None,
        cell_id: str | None = None,
    ) -> Message:
        # Whatever leaves this method would leave the cell without a reply.
        try:
            # A console gives no cell id, so there the same text counts as the same cell.
            cell = cell_id or code
            gone = (cell, *(cell_meta or {}).get("deletedCells", ()))
            old = [self._widgets.pop(each) for each in gone if each in self._widgets]
            try:
                self._execute(code, cell, silent)
            finally:
                for widget in old:
                    widget.close()
        except OpsemError as error:
            return self._error("OpsemError", str(error), silent)
        except KeyboardInterrupt:
            return self._error("KeyboardInterrupt", "Interrupted.", silent)
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            message = f"opsem failed on this cell, which is a fault in opsem ({cause})."
            return self._error("InternalError", message, silent)
        return {
            "status": "ok",
            "execution_count": self.execution_count,
            "payload": [],
            "user_expressions": {},
        }

    def _execute(self, code: str, cell: str, silent: bool) -> None:
        session = self._cells
        from opsem.cells.results import Notice
        from opsem.render.experiment_view import SteppedView
        from opsem.render.quiz_view import QuizView
        from opsem.render.reference_views import NoticeView
        from opsem.render.views import view_of

        with self._progress(silent) as watch:
            view = view_of(session.run(code))
        if session.written and not silent:
            notice = view_of(Notice(tuple(session.written)))
            self._display({"text/plain": notice.text(), "text/html": notice.html()})
        if silent or (isinstance(view, NoticeView) and not view.text()):
            return
        widget: Stepper | QuizWidget | None = None
        if isinstance(view, SteppedView) and view.has_frames:
            from opsem.jupyter.stepper import Stepper

            widget = Stepper(view.frames())
        elif isinstance(view, QuizView):
            from opsem.jupyter.quiz import QuizWidget

            widget = QuizWidget(view)
        if widget:
            self._widgets[cell] = widget
            self._flush()  # the page builds the widget while the static forms are made
        self._display(
            {
                "text/plain": view.text(),
                "text/html": view.html(),
                **(widget.bundle if widget else {}),
            }
        )
        if widget:
            self._flush()
            widget.send_ahead()
        if watch.is_interrupted:
            raise KeyboardInterrupt  # so that the cells queued after this one do not run

    @contextmanager
    def _progress(self, silent: bool) -> Iterator[Watch]:
        from opsem.progress import watching

        shown = False

        def show(text: str) -> None:
            nonlocal shown
            if not silent:
                shown = True
                self._publish("clear_output", {"wait": True})
                self._display({"text/plain": text})

        try:
            with watching(show) as watch:
                yield watch
        finally:
            if shown:
                self._publish("clear_output", {"wait": True})

    def _display(self, bundle: Message) -> None:
        # nbgrader would read an execute_result as partial credit.
        self._publish("display_data", {"data": bundle, "metadata": {}, "transient": {}})

    def _flush(self) -> None:
        """Messages leave by another thread, which would get few turns while this one draws."""
        sent = threading.Event()
        self.iopub_thread.schedule(sent.set)
        sent.wait(1)

    def _error(self, name: str, message: str, silent: bool) -> Message:
        content = {"ename": name, "evalue": message, "traceback": message.split("\n")}
        if not silent:
            self._publish("error", content)
        return {"status": "error", "execution_count": self.execution_count, **content}

    def _publish(self, kind: str, content: Message) -> None:
        self.send_response(self.iopub_socket, kind, content)  # type: ignore[no-untyped-call]

    def _open_comm(self, stream: Any, identity: Any, message: Message) -> None:
        import ipywidgets

        ipywidgets.register_comm_target()  # a reloaded page asks it for the widgets' state
        self.comm_manager.comm_open(stream, identity, message)

    async def do_complete(self, code: str, cursor_pos: int | None) -> Message:
        from opsem.jupyter.assistance import complete

        cursor = len(code) if cursor_pos is None else cursor_pos
        start, matches = _or_else(lambda: complete(self._cells, code, cursor), (cursor, []))
        return {
            "status": "ok",
            "matches": matches,
            "cursor_start": start,
            "cursor_end": cursor,
            "metadata": {},
        }

    async def do_inspect(
        self, code: str, cursor_pos: int, detail_level: int = 0, omit_sections: object = ()
    ) -> Message:
        from opsem.jupyter.assistance import explain

        text = _or_else(lambda: explain(self._cells, code, cursor_pos), None)
        data = {"text/plain": text} if text else {}
        return {"status": "ok", "found": bool(text), "data": data, "metadata": {}}

    async def do_is_complete(self, code: str) -> Message:
        from opsem.jupyter.assistance import completeness

        status = _or_else(lambda: completeness(self._cells, code), "unknown")
        return {"status": status, **({"indent": ""} if status == "incomplete" else {})}

    async def do_history(self, *_: object, **__: object) -> Message:
        return {"status": "ok", "history": []}

    async def do_shutdown(self, restart: bool) -> Message:
        return {"status": "ok", "restart": restart}


def _or_else(answer: Callable[[], Any], fallback: Any) -> Any:
    """An editor that gets no reply waits for ever, and half-typed cells are the usual input."""
    try:
        return answer()
    except (Exception, KeyboardInterrupt):
        return fallback
