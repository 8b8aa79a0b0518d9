"""A still map as SVG. The page around it may recolour its parts through CSS variables such as --land."""

from html import escape

from ..style import MAP_COLOURS
from .shapes import Disc, Drawing, Outline, Text


def svg(drawing: Drawing) -> str:
    return (
        f'<svg class="map" role="img" aria-label="{escape(drawing.description)}" '
        f'viewBox="0 0 {drawing.width} {drawing.height}" text-anchor="middle" font-family="sans-serif" '
        f'stroke-linejoin="round" stroke-linecap="round">{"".join(map(_element, drawing.shapes))}</svg>'
    )


def _paint(colour: str) -> str:
    return f"var(--{colour},{MAP_COLOURS[colour][0]})" if colour in MAP_COLOURS else escape(colour) or "none"


def _element(shape: Outline | Disc | Text) -> str:
    if isinstance(shape, Text):
        style = f"fill:{_paint(shape.colour)};stroke:{_paint('halo')};stroke-width:3;paint-order:stroke"
        style += (
            f";font-size:{shape.size:g}px"
            + ";font-weight:700" * shape.bold
            + ";font-style:italic" * shape.italic
        )
        place = f'x="{shape.x:.1f}" y="{shape.y + 0.35 * shape.size:.1f}"'
        return f'<text {place} style="{style}">{escape(shape.text)}</text>'
    style = f"fill:{_paint(shape.fill)};stroke:{_paint(shape.stroke)};stroke-width:{shape.width:.2g}"
    title = f"<title>{escape(shape.title)}</title>" if shape.title else ""
    if isinstance(shape, Disc):
        place = f'cx="{shape.x:.1f}" cy="{shape.y:.1f}" r="{shape.radius:.1f}"'
        return f'<circle {place} style="{style}">{title}</circle>'
    steps = "".join(
        "M" + " ".join(f"{at:g}" for at in path.round(1).ravel().tolist()) for path in shape.paths
    )
    return f'<path d="{steps}" style="{style}">{title}</path>'
