"""What the pictures in the docs share."""

from xml.sax.saxutils import escape

WIDTH = 800
MARGIN = 16
TEXT = "#1f2328"


def svg_file(title: str, height: int, font_size: int, shapes: list[str]) -> str:
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" '
        f'role="img" font-family="sans-serif" font-size="{font_size}" fill="{TEXT}">',
        f"<title>{escape(title)}</title>",
        '<rect width="100%" height="100%" fill="#ffffff"/>',
        *shapes,
        "</svg>\n",
    ])
