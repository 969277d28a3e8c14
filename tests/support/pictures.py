"""Reading an SVG tree back: what it says, and where."""

from dataclasses import dataclass
from itertools import groupby
from xml.etree.ElementTree import fromstring


@dataclass(frozen=True)
class Text:
    kind: str
    text: str
    left: float
    right: float
    y: float

    def overlaps(self, other):
        return abs(self.y - other.y) < 15 and self.left < other.right and other.left < self.right


class Picture:
    def __init__(self, svg):
        self.root = fromstring(svg)
        self.width = float(self.root.get("width"))
        self.texts, self.bars = [], []
        for group in self.root:
            kind = group.get("class").split("opsem-")[-1]
            for text in group.findall("{*}text"):
                xs = [float(x) for each in text.iter() for x in each.get("x", "").split()]
                content = "".join(text.itertext())
                self.texts.append(Text(kind, content, min(xs), max(xs) + 7, float(text.get("y"))))
            if kind == "bar":
                ends = [p.split(",") for p in group.find("{*}polyline").get("points").split()]
                self.bars.append((*sorted(float(x) for x, _ in ends), float(ends[0][1])))
        self.texts.sort(key=lambda text: (text.y, text.left))
        self.bars.sort(key=lambda bar: bar[2])

    def of(self, kind):
        return [text for text in self.texts if text.kind == kind]

    def lines(self, kind):
        """From the top down."""
        return [text.text for text in self.of(kind)]

    @property
    def legend(self):
        return dict(line.split(" = ", 1) for line in self.lines("legend") if " = " in line)

    def marked(self, mark):
        return [
            "".join(span.text for span in spans)
            for text in self.root.iterfind(".//{*}text")
            for kind, spans in groupby(text, key=lambda span: span.get("class"))
            if kind == f"opsem-{mark}"
        ]
