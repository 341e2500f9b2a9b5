"""Just enough SVG."""

from __future__ import annotations

from html import escape
from unicodedata import category

from cyclecut.drawing.canvas import INK, Canvas, Point

_JOINERS = "\u00ad\u200b\u200c\u200d\u2060"


def _safe(text: object) -> str:
    """Spaces of any width and joiners are part of a name. Control characters are not."""
    return escape(
        "".join(
            c if c.isprintable() or category(c) == "Zs" or c in _JOINERS else "\ufffd"
            for c in str(text)
        )
    )


class Svg(Canvas):
    def _add(self, tag: str, content: str = "", /, **attributes: object) -> None:
        values = {
            key: f"{v:.1f}" if isinstance(v, float) else _safe(v) for key, v in attributes.items()
        }
        listed = " ".join(f'{key.replace("_", "-")}="{value}"' for key, value in values.items())
        self._elements.append(
            f"<{tag} {listed}>{content}</{tag}>" if content else f"<{tag} {listed}/>"
        )

    def line(self, a: Point, b: Point, colour: str = INK, **style: object) -> None:
        self._add("line", x1=a[0], y1=a[1], x2=b[0], y2=b[1], stroke=colour, **style)

    def arc(self, a: Point, via: Point, b: Point, colour: str = INK, **style: object) -> None:
        path = "M{:.1f} {:.1f}Q{:.1f} {:.1f} {:.1f} {:.1f}".format(*a, *via, *b)
        self._add("path", d=path, fill="none", stroke=colour, **style)

    def circle(self, at: Point, radius: float, fill: str, stroke: str, tip: object = None) -> None:
        title = "" if tip is None else f"<title>{_safe(tip)}</title>"
        self._add("circle", title, cx=at[0], cy=at[1], r=radius, fill=fill, stroke=stroke)

    def box(
        self,
        centre: Point,
        width: float,
        height: float,
        fill: str,
        stroke: str,
        rounding: float = 0,
    ) -> None:
        x, y = centre[0] - width / 2, centre[1] - height / 2
        self._add(
            "rect", x=x, y=y, width=width, height=height, rx=rounding, fill=fill, stroke=stroke
        )

    def text(
        self, at: Point, text: object, colour: str = INK, size: float = 13, anchor: str = "middle"
    ) -> None:
        self._add(
            "text",
            _safe(text),
            x=at[0],
            y=at[1] + 0.35 * size,
            fill=colour,
            font_size=size,
            text_anchor=anchor,
        )

    def finish(self, width: float, height: float, title: str) -> str:
        size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif">',
                f"<title>{_safe(title)}</title>",
                '<rect width="100%" height="100%" fill="white"/>',
                *self._elements,
                "</svg>\n",
            ]
        )
