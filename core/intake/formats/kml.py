"""KML, as Google Earth and My Maps save it. A placemark is a row, numbered from 2."""

from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..findings import Log, refusal
from . import layers, limits
from .decoding import decode
from .grid import Grid

_EXPORT = "Export it again as KML, GeoJSON or CSV."


def read_kml(content: bytes, encoding: str | None, most_rows: int) -> Grid:
    """Parsed here and not by GDAL, which would follow a file's links to other files and hosts."""
    from shapely import MultiPoint, Point

    text = decode(content, encoding, Log()).lstrip()
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise refusal("The KML declares a document type, which is not read.", _EXPORT)
    limits.check_shape(text.count("<Placemark"), 1, most_rows)
    limits.check_nodes(text.count("<") - text.count("</") + text.count(",") // 2)
    records, shapes = [], []
    try:
        for folder, placemark in _placemarks(ElementTree.fromstring(text), ""):
            records.append(_fields(placemark) | ({"folder": folder} if folder else {}))
            corners = [
                [float(number) for number in corner.split(",")[:2]]
                for listed in placemark.iterfind(".//{*}coordinates")
                for corner in ",".join(part.strip() for part in (listed.text or "").split(",")).split()
            ]
            shapes.append(MultiPoint(corners) if corners[1:] else Point(corners[0]) if corners else None)
    except ElementTree.ParseError as error:
        raise refusal(f"The KML breaks off or is misspelt at line {error.position[0]:,}.", _EXPORT) from None
    except (ValueError, TypeError, RecursionError):
        raise refusal(f"Placemark {len(shapes) + 1:,} of the KML cannot be read.", _EXPORT) from None
    if not records:
        raise refusal("The KML holds no placemarks. Links to other files are not followed.", _EXPORT)
    return layers.feature_grid(records, shapes, None, most_rows)


def _placemarks(node: Element, folder: str) -> Iterator[tuple[str, Element]]:
    for child in node:
        tag = child.tag.rpartition("}")[2]
        if tag == "Placemark":
            yield folder, child
        elif tag in ("Document", "Folder"):
            yield from _placemarks(child, child.findtext("{*}name", folder) if tag == "Folder" else folder)


def _fields(placemark: Element) -> dict[str, str]:
    fields = {tag: text for tag in ("name", "address") if (text := placemark.findtext(f"{{*}}{tag}"))}
    for data in placemark.iterfind(".//{*}Data"):
        fields[data.get("name", "")] = data.findtext("{*}value", "")
    for data in placemark.iterfind(".//{*}SimpleData"):
        fields[data.get("name", "")] = data.text or ""
    return fields
