"""Writes this folder's files with pandas, pyarrow, polars, ReadStat, openpyxl, XlsxWriter, xlwt, NumPy and SciPy.

Each holds y = 1234.5, missing, 1300 and r = -0.25, 3, 0.5. The part of a name before "_" says how the rows are dated.
"""
import datetime as dt

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import scipy.io
import xlsxwriter
import xlwt

Y, R = [1234.5, np.nan, 1300.0], [-0.25, 3.0, 0.5]
STARTS = pd.to_datetime(["1999-10-01", "2000-01-01", "2000-04-01"])
ENDS = pd.to_datetime(["1999-12-31", "2000-03-31", "2000-06-30"])
OLD = pd.to_datetime(["1899-10-01", "1900-01-01", "1900-04-01"])


def table(index: pd.Index, name: str | None = "date") -> pd.DataFrame:
    return pd.DataFrame({"y": Y, "r": R}, index=index.rename(name))


def columnar() -> None:
    table(STARTS.tz_localize("Pacific/Kiritimati")).to_parquet("quarters_far-east.parquet")
    table((ENDS + pd.Timedelta(hours=22)).tz_localize("America/Los_Angeles")).to_feather("quarters_evening-west.feather")
    table((ENDS + pd.Timedelta(hours=16)).tz_localize("UTC")).to_parquet("quarters_utc-afternoon.parquet")
    table(ENDS + pd.Timedelta(hours=18)).to_parquet("quarters_int96-local.parquet", use_deprecated_int96_timestamps=True)
    for name, dates in {"east": STARTS.tz_localize("Asia/Kolkata"), "end-of-day": ENDS + pd.Timedelta("23:59:59")}.items():
        bare = pa.table({"date": dates, "y": Y, "r": R})
        pq.write_table(bare, f"quarters_int96-{name}.parquet", use_deprecated_int96_timestamps=True, store_schema=False)
    table(pd.RangeIndex(1999, 2002), None).to_feather("years_range.feather")
    table(pd.RangeIndex(1999, 2002), "jaar").to_parquet("years_range-named.parquet")
    table(pd.Index([1999, 2000, 2001]), None).to_parquet("years_index.parquet", index=True)
    table(pd.RangeIndex(5, 8), None).to_parquet("rows_range.parquet")
    table(pd.period_range("2000-01-06", periods=3, freq="W-WED")).to_feather("weeks_periods.feather")
    table(pd.period_range("2000-01-06", periods=3, freq="B")).to_parquet("days_business.parquet")
    frame = pl.DataFrame({"date": [d.date() for d in STARTS], "y": Y, "r": R})
    frame.write_ipc_stream("quarters_polars-lz4.arrows", compression="lz4")
    frame.with_columns(pl.col("date").dt.strftime("%Y-%m-%d")).write_ipc("quarters_polars-text.arrow", compression="lz4")
    frame.with_columns(pl.col("date").cast(pl.Datetime).dt.replace_time_zone("Asia/Tokyo")).write_parquet("quarters_polars.parquet")


def stata() -> None:
    stamp = dt.datetime(2020, 1, 1)
    for version, order, kind in [(114, ">", "td"), (117, "<", "tc"), (117, ">", "tq"), (118, ">", "tq"), (119, "<", "td")]:
        data = table(ENDS, "when").astype({"r": "float32"}).assign(source=["ours", "", "theirs"])
        long = {"convert_strl": ["source"]} if version >= 117 else {}
        data.to_stata(f"quarters_{version}-{kind}.dta", version=version, byteorder=order, convert_dates={"when": kind}, time_stamp=stamp, **long)
    for name, kind, start, step in [("months", "tm", "1959-12", "MS"), ("halves", "th", "1999-07", "6MS"), ("years", "ty", "1999", "YS")]:
        table(pd.date_range(start, periods=3, freq=step), "t").to_stata(f"{name}_114.dta", convert_dates={"t": kind}, time_stamp=stamp)
    for stata_version in (8, 12, 13, 14, 15):
        data = pd.DataFrame({"y": [1234.5, "z", 1300.0], "r": R, "q": [159, 160, 161]})
        pyreadstat.write_dta(data, f"quarters_readstat{stata_version}.dta", version=stata_version,
                             variable_format={"q": "%tq"}, missing_user_values={"y": ["z"]})
    panel = pd.DataFrame({"geo": ["Česko"] * 2 + ["SK"] * 2, "year": np.int16([2000, 2001] * 2), "x": np.int8([1, 100, -127, 4])})
    panel.to_stata("panel_118.dta", version=118, byteorder=">", write_index=False, convert_strl=["geo"], time_stamp=stamp)
    panel.to_stata("panel_119.dta", version=119, write_index=False, convert_strl=["geo"], time_stamp=stamp)
    panel.set_index(["geo", "year"]).to_excel("panel_openpyxl.xlsx", engine="openpyxl")
    panel.set_index(["year", "geo"]).sort_index(level=0, sort_remaining=False).to_excel("panel_years-merged.xlsx", engine="xlsxwriter")


def xls(name: str, dates: pd.DatetimeIndex, shown: str, from_1904: bool = False, formulas: bool = False) -> None:
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    for title, hidden in [("old", 1), ("data", 0)]:
        sheet = book.add_sheet(title)
        sheet.visibility = hidden
        for column, heading in enumerate(["date", "y", "r"]):
            sheet.write(0, column, heading)
        for row, (date, y, r) in enumerate(zip(dates, Y, R), 1):
            sheet.write(row, 0, date.date(), xlwt.easyxf(num_format_str=shown))
            sheet.write(row, 1, "NA" if np.isnan(y) else y + hidden, xlwt.easyxf(num_format_str='0" days"'))
            sheet.write(row, 2, xlwt.Formula(f"{r}*1") if formulas else r)
    book.save(name)


def workbooks() -> None:
    xls("quarters_hidden-1904.xls", STARTS, "mmm", from_1904=True)
    xls("old_xlwt.xls", OLD, "yyyy-mm-dd")
    xls("uncomputed_xlwt.xls", STARTS, "yyyy-mm-dd", formulas=True)
    old = xlwt.Workbook(encoding="utf-8")
    sheet = old.add_sheet("panel")
    for row, cells in enumerate([("year", "x"), (2000, 1), (2001, 100), (2000, -127), (2001, 4)]):
        sheet.write(row, 1, cells[0])
        sheet.write(row, 2, cells[1])
    for top, bottom, label in [(0, 0, "geo"), (1, 2, "Česko"), (3, 4, "SK")]:
        sheet.write_merge(top, bottom, 0, 0, label)
    old.save("panel_xlwt.xls")
    for engine in ("openpyxl", "xlsxwriter"):
        table(OLD).to_excel(f"old_{engine}.xlsx", engine=engine)
    book = openpyxl.Workbook(iso_dates=True)
    book.active.append(["date", "y", "r"])
    for date, y, r in zip(STARTS, Y, R):
        book.active.append([date.to_pydatetime(), None if np.isnan(y) else y, r])
    hidden = book.copy_worksheet(book.active)
    hidden["B2"], hidden.sheet_state = 9, "veryHidden"
    book.move_sheet(hidden, -1)
    book.active = 1
    book.save("quarters_iso-very-hidden.xlsx")
    with xlsxwriter.Workbook("quarters_formulas-with-values.xlsx") as new:
        page = new.add_worksheet()
        page.write_row(0, 0, ["date", "y", "r"])
        for row, (date, y, r) in enumerate(zip(STARTS, Y, R), 1):
            page.write_datetime(row, 0, date, new.add_format({"num_format": 31}))
            page.write(row, 1, None if np.isnan(y) else y, new.add_format({"num_format": "[Red]0.0;[White]0"}))
            page.write_formula(row, 2, f"={r}*1", None, r)


def others() -> None:
    values = np.column_stack([Y, R])
    np.savetxt("rows_commas.txt", values, delimiter=",", header="Our data\ny,r", footer="the end")
    np.savetxt("rows_percent.txt", values, header="Vintage 2020\ny, r", comments="% ", footer="2 series")
    np.savetxt("rows_tabs.txt", values, delimiter="\t", header="y r", comments="#")
    datenums = [d.toordinal() + 366.0 for d in STARTS]
    scipy.io.savemat("quarters_nested.mat", {"data": {"dates": datenums, "series": {"y": Y, "r": R}}})
    scipy.io.savemat("quarters_dates-apart.mat", {"time": np.float32([1999.4, 2000.1, 2000.2]), "s": {"y": Y, "r": R}})
    scipy.io.savemat("quarters_text.mat", {"s": {"y": Y, "r": R, "date": ["10/01/1999", "01/01/2000", "04/01/2000"]}})
    scipy.io.savemat("days_datenum.mat", {"y": Y, "r": R, "date": [730491.0, 730492.0, 730495.0]})


columnar()
stata()
workbooks()
others()
