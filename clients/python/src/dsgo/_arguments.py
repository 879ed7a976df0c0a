"""Turns keywords into flags, and data frames into files."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    import pandas as pd

PathLike: TypeAlias = "str | os.PathLike[str]"
Scalar: TypeAlias = "PathLike | float"
Option: TypeAlias = "Scalar | bool | Sequence[Scalar] | Mapping[str, Scalar | Sequence[float]] | pd.DataFrame | None"


def flags(options: Mapping[str, Option], scratch: Path) -> Iterator[str]:
    """Yield each flag with its value as one argument, so that no value can be taken for a flag."""
    pandas = sys.modules.get("pandas")  # whoever has a frame has imported it
    for keyword, value in options.items():
        flag = "--" + keyword.rstrip("_").replace("_", "-")
        if value is None:
            continue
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
        return ",".join("" if each is None else _text(each) for each in value)
    return str(value)


def _write(frame: pd.DataFrame, path: Path) -> Path:
    """Write the index as the dates, unless it only numbers the rows."""
    index = frame.index
    are_years = len(index) > 0 and index.dtype.kind in "iu" and index.min() >= 1500 and index.max() <= 2200
    has_dates = any(str(name).lower() in ("date", "year", "period", "time") for name in frame.columns)
    if index.name is None and (has_dates or (index.dtype.kind in "iu" and not are_years)):
        frame.to_csv(path, index=False)
    else:
        frame.to_csv(path, index_label=None if index.nlevels > 1 else "date")
    return path
