"""A horizontal bar chart in SVG."""

import dataclasses
from xml.sax.saxutils import escape

from compat.svg import MARGIN, svg_file

BARS_START = 290
LONGEST_BAR = 370
ROW = 24
OURS = "#0969da"
OTHERS = "#8c959f"


@dataclasses.dataclass(frozen=True)
class Bar:
    label: str
    value: float
    note: str
    ours: bool


def text(x: float, y: int, content: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y}" {attributes}>{escape(content)}</text>'


def bar_chart(title: str, groups: dict[str, list[Bar]]) -> str:
    """All groups share one scale, which starts at zero."""
    scale = LONGEST_BAR / max(bar.value for bars in groups.values() for bar in bars)
    y = MARGIN + 14
    shapes = [text(MARGIN, y, title, 'font-size="16" font-weight="bold"')]
    for name, bars in groups.items():
        y += ROW + 10
        shapes.append(text(MARGIN, y, name, 'font-weight="bold"'))
        for bar in bars:
            y += ROW
            length = max(1.0, bar.value * scale)
            shapes += [
                text(BARS_START - 8, y, bar.label, 'text-anchor="end"'),
                f'<rect x="{BARS_START}" y="{y - 13}" width="{length:.1f}" height="17" '
                f'fill="{OURS if bar.ours else OTHERS}"/>',
                text(BARS_START + length + 6, y, bar.note),
            ]
    return svg_file(title, y + ROW, 13, shapes)
