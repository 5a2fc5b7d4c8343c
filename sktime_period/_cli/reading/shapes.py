"""A cell's shape is its text with all digits alike. A long column has few, so they are quick."""

import numpy as np
import pandas as pd

_DIGITS_ALIKE = str.maketrans("0123456789", "1" * 10)


def shape_of(cell: str) -> str:
    """Return one cell's shape."""
    return cell.translate(_DIGITS_ALIKE)


def shapes_of(cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return for each cell the number of its shape, and the shapes."""
    shapes = shape_of("\n".join(cells.tolist())).split("\n")
    if len(shapes) != len(cells):  # some cell has several lines
        shapes = list(map(shape_of, cells))
    return pd.factorize(np.array(shapes, dtype=object))


def distinct_texts(cells: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """Return for each cell the number of its text, and the texts."""
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    texts = np.array(list(map(str.strip, map(str, distinct.to_numpy(object)))), dtype=object)
    texts[distinct.isna()] = ""
    return codes, texts


def place_of(cells: pd.Series, row: int | np.integer) -> str:
    """Say where a cell is, and what it holds."""
    return f"Line {cells.index[row]}: {str(cells.iloc[row]).strip()!r} in the column {cells.name!r}"
