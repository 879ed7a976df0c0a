"""Writes this folder's sample.xls with xlwt: python3 write.py"""
import datetime

import xlwt


def main() -> None:
    book = xlwt.Workbook(encoding="utf-8")
    book.add_sheet("About").write(0, 0, "A cover page")
    sheet = book.add_sheet("Čísla")
    day = xlwt.easyxf(num_format_str="d.m.yyyy")
    sheet.write(0, 0, "Title " + "ž" * 5000)  # splits the table of strings over several records
    sheet.write(2, 2, "y")
    sheet.write(2, 3, "r")
    rows = [((1999, 12, 31), 1234.5, -0.25), ((2000, 3, 31), "#N/A", 3), ((2000, 6, 30), 1300, 0.5)]
    for i, (date, y, r) in enumerate(rows):
        sheet.write(3 + i, 1, datetime.date(*date), day)
        sheet.write(3 + i, 2, y)
        sheet.write(3 + i, 3, r)
    other = book.add_sheet("Other")
    for i, x in enumerate(["x", 0.1 + 0.2, -12.34, 1e300, -7, True]):
        other.write(i, 0, x)
    book.save("sample.xls")


main()
