"""A GeoDataFrame of lines, which the native module joins as it does a layer in a file."""

from collections.abc import Hashable
from typing import Any

from pathvia._columns import as_cell
from pathvia._errors import GraphError, ReadError
from pathvia._native import Network, names_ends


def is_layer(frame: Any) -> bool:
    """Whether a GeoDataFrame or a GeoSeries has only its geometry to say where its lines meet."""
    # OSMnx keeps the ends of its edges in the index.
    names = [*frame.index.names, *getattr(frame, "columns", ())]
    return not names_ends([str(name) for name in names if name is not None])


def from_layer(frame: Any, arguments: dict[str, Any]) -> Network:
    try:
        geometry = frame.geometry
    except AttributeError as error:
        raise GraphError("the GeoDataFrame has no active geometry; choose one with set_geometry") from error
    items: list[tuple[Hashable, Any]] = list(frame.items()) if frame.ndim == 2 else []
    is_numbered = frame.index.names == [None] and frame.index.tolist() == list(range(len(frame)))
    layer = {
        "geometries": geometry.to_wkb().astype(object).where(geometry.notna(), None).tolist(),
        "ids": [] if is_numbered else [_text(label) for label in frame.index],
        "columns": [(_text(name), _cells(column)) for name, column in items if column.dtype != geometry.dtype],
        "crs": None if geometry.crs is None else _definition(geometry.crs),
    }
    try:
        return Network.from_lines(layer, arguments)
    except ReadError as error:
        raise GraphError(str(error)) from None


def _definition(crs: Any) -> str:
    # A system with a shift attached, or with heights, is read by its map alone.
    flat = (crs.source_crs if crs.is_bound else crs).to_2d()
    return str(flat.to_wkt())


def _text(value: Any) -> str:
    # pandas turns a column of whole numbers into decimals once it has a gap.
    text = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
    return text.encode(errors="backslashreplace").decode()


def _cells(column: Any) -> list[str]:
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if is_missing else as_cell(value) for value, is_missing in pairs]
