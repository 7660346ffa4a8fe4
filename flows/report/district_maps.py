"""Maps of districts as plain SVG, which needs no script, prints sharply and can be drawn again in milliseconds."""

import math
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from markupsafe import Markup

from vrcatalogs.readers.country.records import Outline

Texture = Literal["uprights", "bands", "slants", "lines", "dots", "crosses"]

_SIZE = 2000  # of the longer side, in the whole units to which points are rounded
_MARGIN = 10
_MOST_NAMED = 40
_LETTER = 44  # the height of a name, in those units
# The first three are faint and lie beneath the others, so that both can be read in one district.
_TEXTURES = {
    "uprights": '<path d="M12 0v24" stroke="#000" stroke-opacity="0.3" stroke-width="5"/>',
    "bands": '<path d="M0 12h24" stroke="#fff" stroke-opacity="0.85" stroke-width="6"/>',
    "slants": '<path d="M-6 18l12 12M0 0l24 24M18-6l12 12" stroke="#fff" stroke-opacity="0.85" stroke-width="4"/>',
    "lines": '<path d="M-6 6l12-12M0 24l24-24M18 30l12-12" stroke="#20242b" stroke-width="4"/>',
    "dots": '<circle cx="6" cy="6" r="4" fill="#20242b"/>',
    "crosses": '<path d="M11 18h14M18 11v14" stroke="#4A0808" stroke-width="4"/>',
}


class Fill(NamedTuple):
    colour: str
    textures: tuple[Texture, ...]
    label: str


@dataclass(frozen=True)
class DistrictMap:
    title: str
    fills: Sequence[Fill]  # one for each district, in the order of the outlines
    legend: Sequence[Fill]


class Outlines:
    """Districts' shapes, projected once.

    Attributes
    ----------
    polygons
        For each district its polygons, each a list of rings shaped (point, 2), with y running down the page.
    """

    def __init__(self, districts: Mapping[str, Outline], regions: Sequence[Outline] = (), *, in_degrees: bool) -> None:
        corners = np.concatenate([ring for outline in districts.values() for rings in outline for ring in rings])
        (west, south), (east, north) = corners.min(axis=0), corners.max(axis=0)
        squeeze = math.cos(math.radians((south + north) / 2)) if in_degrees else 1.0
        scale = _SIZE / max((east - west) * squeeze, north - south, 1e-12)

        def projected(outline: Outline) -> list[list[np.ndarray]]:
            stretch = np.array([squeeze, -1]) * scale
            return [
                [np.rint((np.array(ring) - (west, north)) * stretch).astype(int) + _MARGIN for ring in rings]
                for rings in outline
            ]

        self.names = list(districts)
        self.polygons = [projected(outline) for outline in districts.values()]
        self.width = round((east - west) * squeeze * scale) + 2 * _MARGIN
        self.height = round((north - south) * scale) + 2 * _MARGIN
        self._paths = [_path(polygons) for polygons in self.polygons]
        # Outer rings alone, since a region that is joined from simplified districts has slivers between them.
        self._regions = "".join(_path([rings[:1] for rings in projected(outline)]) for outline in regions)

    def svg(self, drawn: DistrictMap, with_names: bool = False, marked: int | None = None) -> Markup:
        """Each district is a path with its row under `data-district`, and its name and value as its title.

        The district in the row `marked` has a heavy outline.
        """
        prefix = f"map{zlib.crc32(drawn.title.encode()):x}"
        shown = [(row, fill) for row, fill in enumerate(drawn.fills) if self._paths[row]]
        shape = Markup('<path d="{}" fill="{}" data-district="{}"><title>{}: {}</title></path>')
        parts = [shape.format(self._paths[row], fill.colour, row, self.names[row], fill.label) for row, fill in shown]
        over = []
        for texture in _TEXTURES:
            if covered := "".join(self._paths[row] for row, fill in shown if texture in fill.textures):
                over.append(
                    Markup(
                        f'{_pattern(prefix, texture)}<path d="{covered}" fill="url(#{prefix}{texture})" stroke="none"/>'
                    )
                )
        if over:  # textures would break the borders up
            over.append(Markup(f'<path d="{"".join(self._paths)}" fill="none"/>'))
        over.append(Markup(f'<path d="{self._regions}" fill="none" stroke="#20242b" stroke-width="4"/>'))
        if marked is not None:  # over its neighbours, which would hide half of the line
            over.append(Markup(f'<path d="{self._paths[marked]}" fill="none" stroke="#000" stroke-width="18"/>'))
        if with_names and len(self.names) <= _MOST_NAMED:
            over.append(self._labels())
        frame = Markup(
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" role="img" aria-label="{}">'
            '<g stroke="#3a404a" stroke-width="{}" stroke-linejoin="round" fill-rule="evenodd">{}'
            '<g pointer-events="none">{}</g></g></svg>'
        )
        line = 2.5 if len(self.names) < 200 else 1.5
        return frame.format(self.width, self.height, drawn.title, line, Markup().join(parts), Markup().join(over))

    def _labels(self) -> Markup:
        from shapely import Polygon
        from shapely.ops import polylabel

        labels = []
        for name, polygons in zip(self.names, self.polygons, strict=True):
            parts = [Polygon(outer, holes).buffer(0) for outer, *holes in polygons]
            if parts and (largest := max(parts, key=lambda part: part.area)).area:
                inside = polylabel(largest, 5) if isinstance(largest, Polygon) else largest.representative_point()
                half = len(name) * _LETTER * 0.28
                x = min(max(inside.x, half), self.width - half)
                labels.append(Markup('<text x="{:.0f}" y="{:.0f}">{}</text>').format(x, inside.y + _LETTER / 3, name))
        style = f'font-family="Helvetica, Arial, sans-serif" font-size="{_LETTER}" text-anchor="middle" fill="#111"'
        halo = 'stroke="#fff" stroke-width="9" paint-order="stroke"'
        return Markup(f"<g {style} {halo}>{{}}</g>").format(Markup().join(labels))


def swatch(fill: Fill) -> Markup:
    """A legend's small square."""
    textures = "".join(
        f'{_pattern("key", each)}<rect width="72" height="56" fill="url(#key{each})"/>' for each in fill.textures
    )
    square = Markup('<rect width="72" height="56" fill="{}" stroke="#555b66" stroke-width="6"/>').format(fill.colour)
    return Markup(f'<svg viewBox="0 0 72 56" aria-hidden="true">{square}{textures}</svg>')


def _pattern(prefix: str, texture: str) -> str:
    tile = 'width="24" height="24" patternUnits="userSpaceOnUse" stroke="none"'
    return f'<pattern id="{prefix}{texture}" {tile}>{_TEXTURES[texture]}</pattern>'


def _path(polygons: list[list[np.ndarray]]) -> str:
    parts = []
    for ring in (ring for rings in polygons for ring in rings):
        steps = np.diff(ring, axis=0)
        moves = " ".join(map(str, steps[steps.any(axis=1)].ravel().tolist())).replace(" -", "-")
        if moves:
            parts.append("M{} {}l{}z".format(*ring[0], moves))
    return "".join(parts)
