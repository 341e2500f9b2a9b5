"""Just enough TikZ, for a document that has `\\usepackage{tikz}`."""

from __future__ import annotations

from cyclecut import tex
from cyclecut.drawing.canvas import INK, Canvas, Point

#: Points for each pixel. Text of 13 pixels thus has about 10 points.
SCALE = 0.75
#: In points. A wider picture is shrunk to fit a page.
WIDEST = 345
ANCHORS = {"start": "base west", "middle": "base", "end": "base east"}


def _at(point: Point) -> str:
    return f"({point[0]:.1f},{point[1]:.1f})"


def _colour(name: str) -> str:
    if not name.startswith("#"):
        return name
    return "{{rgb,255:red,{};green,{};blue,{}}}".format(*bytes.fromhex(name[1:]))


def _stroke(colour: str, style: dict[str, object]) -> str:
    width = SCALE * float(str(style.get("stroke_width", 1)))
    return f"draw={_colour(colour)},line width={width:.2f}pt" + ",dashed" * (
        "stroke_dasharray" in style
    )


class Tikz(Canvas):
    def line(self, a: Point, b: Point, colour: str = INK, **style: object) -> None:
        self._elements.append(rf"\path[{_stroke(colour, style)}] {_at(a)} -- {_at(b)};")

    def arc(self, a: Point, via: Point, b: Point, colour: str = INK, **style: object) -> None:
        first, second = (_at(((x + 2 * via[0]) / 3, (y + 2 * via[1]) / 3)) for x, y in (a, b))
        path = f"{_at(a)} .. controls {first} and {second} .. {_at(b)}"
        self._elements.append(rf"\path[{_stroke(colour, style)}] {path};")

    def circle(self, at: Point, radius: float, fill: str, stroke: str, tip: object = None) -> None:
        options = f"{_stroke(stroke, {})},fill={_colour(fill)}"
        self._elements.append(rf"\path[{options}] {_at(at)} circle[radius={SCALE * radius:.1f}pt];")

    def box(
        self,
        centre: Point,
        width: float,
        height: float,
        fill: str,
        stroke: str,
        rounding: float = 0,
    ) -> None:
        low, high = (
            _at((centre[0] + side * width, centre[1] + side * height)) for side in (-0.5, 0.5)
        )
        options = (
            f"{_stroke(stroke, {})},fill={_colour(fill)},rounded corners={SCALE * rounding:.1f}pt"
        )
        self._elements.append(rf"\path[{options}] {low} rectangle {high};")

    def text(
        self, at: Point, text: object, colour: str = INK, size: float = 13, anchor: str = "middle"
    ) -> None:
        options = f"anchor={ANCHORS[anchor]},text={_colour(colour)},scale={size / 13:.2f}"
        self._elements.append(
            rf"\node[{options}] at {_at((at[0], at[1] + 0.35 * size))} {tex.text(text)};"
        )

    def finish(self, width: float, height: float, title: str) -> str:
        shrunk = f"scale={min(1, WIDEST / SCALE / width):.3f},transform shape"
        return "\n".join(
            [
                f"% {tex.text(title)}",
                rf"\begin{{tikzpicture}}[x={SCALE}pt,y=-{SCALE}pt,inner sep=0,{shrunk}]",
                *self._elements,
                "\\end{tikzpicture}\n",
            ]
        )
