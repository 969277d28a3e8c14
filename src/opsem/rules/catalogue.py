"""The languages that a cell can name. Each is read and compiled when it is first used."""

from __future__ import annotations

from functools import cache, cached_property
from pathlib import Path

from opsem.rules.definition import Definition, read_definition
from opsem.rules.elaboration import elaborate
from opsem.rules.language import Language
from opsem.syntax.source import Source, Span
from opsem.wording import listed, suggestion

FOLDER = Path(__file__).parent.parent / "languages"


class Catalogue:
    def __init__(self, folder: Path) -> None:
        self._files = {path.stem: path for path in sorted(folder.glob("*.rules"))}
        self._definitions: dict[str, Definition] = {}
        self._languages: dict[str, Language] = {}

    @cached_property
    def names(self) -> list[str]:
        """A file with no `start` is only there to be extended."""
        return sorted(name for name in self._files if self.definition(name).start)

    def definition(self, name: str) -> Definition:
        if name not in self._definitions:
            path = self._files[name]
            source = Source(path.read_text(encoding="utf-8"), path.name)
            self._definitions[name] = read_definition(source.whole, self._base)
        return self._definitions[name]

    def __getitem__(self, name: str) -> Language:
        if name not in self._languages:
            self._languages[name] = elaborate(self.definition(name))
        return self._languages[name]

    def named(self, name: Span) -> Language:
        """The language that a user named."""
        if name.text.lower() not in self.names:
            hint = suggestion(name.text, self.names) or f" There are {listed(self.names)}."
            raise name.error(f'there is no language "{name.text}".{hint}')
        return self[name.text.lower()]

    def _base(self, name: Span) -> Definition:
        if name.text not in self._files:
            hint = suggestion(name.text, self._files)
            raise name.error(f'there is no language "{name.text}" to extend.{hint}')
        return self.definition(name.text)


@cache
def built_in() -> Catalogue:
    return Catalogue(FOLDER)
