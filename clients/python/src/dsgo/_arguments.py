"""Turns keywords into flags, and data frames into files."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from dsgo._program import DsgoError

if TYPE_CHECKING:
    import pandas as pd

PathLike: TypeAlias = "str | os.PathLike[str]"
Scalar: TypeAlias = "PathLike | float"
Data: TypeAlias = "pd.DataFrame | pd.Series[float]"
Option: TypeAlias = "Scalar | bool | Sequence[Scalar] | Mapping[str, Scalar | Sequence[float]] | Data | None"


def flags(options: Mapping[str, Option], scratch: Path) -> Iterator[str]:
    """Yield each flag with its value as one argument, so that no value can be taken for a flag."""
    pandas = sys.modules.get("pandas")  # whoever has a frame has imported it
    for keyword, value in options.items():
        flag = "--" + keyword.rstrip("_").replace("_", "-")
        if value is None:
            continue
        if keyword == "data" and pandas is not None and isinstance(value, pandas.Series):
            value = value.to_frame()
        if isinstance(value, bool):
            yield f"{flag}={str(value).lower()}"
        elif pandas is not None and isinstance(value, pandas.DataFrame):
            yield f"{flag}={_write(value, scratch / f'{keyword}.csv')}"
        elif isinstance(value, Mapping):
            yield from (f"{flag}={name}={_text(each)}" for name, each in value.items())
        elif isinstance(value, Iterable) and not isinstance(value, str):
            yield from (f"{flag}={_text(each)}" for each in value)
        else:
            yield f"{flag}={_text(value)}"


def _text(value: object) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join("" if each is None or str(each) == "nan" else _text(each) for each in value)
    return str(value)


def _folded(name: object) -> str:
    return str(name).lower()


def _write(frame: pd.DataFrame, path: Path) -> Path:
    """Write the index as the dates, unless it only numbers the rows."""
    index = frame.index
    are_years = len(index) > 0 and index.dtype.kind in "iu" and index.min() >= 1500 and index.max() <= 2200
    # A column such as "time" or "year" must not displace real dates.
    are_dates = index.inferred_type in ("period", "datetime64", "date") and "date" not in map(_folded, frame.columns)
    has_dates = any(_folded(name) in ("date", "year", "period", "time") for name in frame.columns)
    are_row_numbers = index.dtype.kind in "iu" and not are_years
    if index.name is not None or not (are_row_numbers or (has_dates and not are_dates)):
        frame.to_csv(path, index_label=None if index.nlevels > 1 else "date")
        return path
    is_dated = has_dates or any(kind.kind not in "iuf" for kind in frame.dtypes)
    if not is_dated and any(later - row != 1 for row, later in pairwise(index)):
        raise DsgoError(
            "the frame has no dates, and its row numbers skip or are out of order, so its periods are in doubt\n"
            "  give it dates, or keep missing values as NaN; if no period is left out, use reset_index(drop=True)",
            2,
        )
    frame.to_csv(path, index=False)
    return path
