"""What a picture is drawn on. Lengths are in pixels, and y grows downwards."""

from __future__ import annotations

from abc import ABC, abstractmethod

INK, FAINT, ACCENT, TINT = "#1e293b", "#94a3b8", "#c2410c", "#ffedd5"
Point = tuple[float, float]


def text_width(text: object, size: float = 13) -> float:
    return 0.62 * size * len(str(text))


class Canvas(ABC):
    """Every piece of text is escaped on its way in. Colours and styles are as in SVG."""

    def __init__(self) -> None:
        self._elements: list[str] = []

    @abstractmethod
    def line(self, a: Point, b: Point, colour: str = INK, **style: object) -> None: ...

    @abstractmethod
    def arc(self, a: Point, via: Point, b: Point, colour: str = INK, **style: object) -> None: ...

    @abstractmethod
    def circle(
        self, at: Point, radius: float, fill: str, stroke: str, tip: object = None
    ) -> None: ...

    @abstractmethod
    def box(
        self,
        centre: Point,
        width: float,
        height: float,
        fill: str,
        stroke: str,
        rounding: float = 0,
    ) -> None: ...

    @abstractmethod
    def text(
        self, at: Point, text: object, colour: str = INK, size: float = 13, anchor: str = "middle"
    ) -> None: ...

    @abstractmethod
    def finish(self, width: float, height: float, title: str) -> str: ...

    def label(self, at: Point, text: object) -> None:
        """Small text on a white ground, which stays legible over lines."""
        width = text_width(text, 9) + 2
        self.box((at[0] + width / 2 - 1, at[1]), width, 10.0, "white", "none", 2)
        self.text(at, text, size=9, anchor="start")

    def legend(
        self, left: float, y: float, meaning: str, fill: str = TINT, stroke: str = ACCENT
    ) -> float:
        """Say what a shading means, and return where the text ends."""
        self.box((left + 9, y), 18, 12, fill, stroke, 3)
        self.text((left + 26, y), meaning, size=12, anchor="start")
        return left + 26 + text_width(meaning, 11)
