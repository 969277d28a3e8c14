"""Each kind of reply in each format. Graphviz is imported only by the formats that draw."""

from __future__ import annotations

from opsem.cells.results import Execution, Help, Reply, RuleTable
from opsem.render.execution_view import ExecutionView
from opsem.render.reference_views import HelpView, NoticeView, RuleTableView
from opsem.render.view import View


def view_of(reply: Reply) -> View:
    if isinstance(reply, Execution):
        return ExecutionView(reply)
    if isinstance(reply, RuleTable):
        return RuleTableView(reply.language)
    return HelpView(reply) if isinstance(reply, Help) else NoticeView(reply)
