"""Open a file of any supported kind as a table."""

import gzip
import io
import re
import sys
import zipfile
from contextlib import nullcontext
from dataclasses import replace
from importlib.util import find_spec
from typing import IO

import pandas as pd

from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.date_forms import YEAR_WORDS, looks_like_date
from sktime_period._cli.reading.delimited import read_delimited
from sktime_period._cli.reading.layout import find_table
from sktime_period._cli.reading.shapes import shape_of
from sktime_period._cli.reading.times import Timed
from sktime_period._cli.reading.tsf import read_tsf
from sktime_period._cli.terminal import listed

MAX_BYTES = 200_000_000
# What a text file of that size holds.
MAX_CELLS = 50_000_000
_WINDOWS = {0xDC00 + b: bytes([b]).decode("cp1252", errors="replace") for b in range(128, 256)}
# In the order in which their byte-order marks can be told apart.
_UNICODE = ("utf-32-le", "utf-32-be", "utf-8", "utf-16-le", "utf-16-be")
# Those in which dates are spelled differently: East Asia's, and the old ones of DOS and the Mac.
_CODE_PAGES = ("cp1252", "gb18030", "cp950", "cp932", "euc_jp", "cp949", "cp850", "mac_roman")
# The code page shows within so many bytes.
HEAD_BYTES = 100_000


def read_table(source: str, context: Context) -> pd.DataFrame | Timed:
    """Return the table in a file, or for "-" on standard input. Only .tsf needs no guesses."""
    with nullcontext(sys.stdin.buffer) if source == "-" else open(source, "rb") as file:
        content = _limited(file)
    if content.startswith(b"\x1f\x8b"):
        content = _limited(gzip.GzipFile(fileobj=io.BytesIO(content)))
    if content.startswith(b"PAR1"):
        return _parquet(content, context)
    if content.startswith(b"PK\x03\x04"):
        return find_table(list(enumerate(_sheet_rows(content, context), start=1)), context)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("This is an old or encrypted Excel file. Save it as xlsx or CSV.")
    if context.encoding or not content.isascii() or 0 in content or content.endswith(b"\x1a"):
        content = _decode(content, context).encode()
    return read_tsf(content, context) or read_delimited(content, context)


def _check_size(size: float) -> None:
    if size > MAX_BYTES:
        raise ValueError(f"The data exceed the limit of {MAX_BYTES // 10**6} MB. Split the file.")


def _limited(file: IO[bytes] | gzip.GzipFile) -> bytes:
    content = file.read(MAX_BYTES + 1)
    _check_size(len(content))
    return content


def _decode(content: bytes, context: Context) -> str:
    marked = (name for name in _UNICODE if content.startswith("\ufeff".encode(name)))
    encoding = context.encoding or next(marked, None)
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"--encoding {encoding} is not a known encoding.") from None
    except UnicodeDecodeError:
        if encoding is not None:
            raise ValueError(f"The file is not {encoding} text. Name its --encoding.") from None
        if (page := _code_page(content)) != "cp1252":
            context.note(f"Read as {page}, in which the dates make sense; see --encoding.")
            return _decode(content, replace(context, encoding=page))
        # Byte by byte, since files that were pasted together mix the two.
        text = content.decode("utf-8", errors="surrogateescape").translate(_WINDOWS)
        context.note("Read as Windows-1252; if names look wrong, give --encoding.")
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise ValueError("The file holds NUL bytes, so it is not text; nor is it xlsx or Parquet.")
    return text


def _code_page(content: bytes) -> str:
    """Return the code page that spells the most dates, and of equals the first."""

    def spelled_dates(page: str) -> int:
        text = shape_of(content[:HEAD_BYTES].decode(page, errors="replace"))
        cells = {cell.strip() for cell in re.split(r'[\r\n\t;|,"]', text)} | set(text.split())
        spelled = (cell for cell in cells if re.search(r"(?![A-Za-z])[^\W\d_]", cell))
        numbered = (cell for cell in spelled if "1" in cell)
        return sum(looks_like_date(cell) or cell.endswith(YEAR_WORDS) for cell in numbered)

    return max(_CODE_PAGES, key=spelled_dates)


def _require(module: str, extra: str) -> None:
    if find_spec(module) is None:
        raise ValueError(f"This file needs the '{extra}' extra: pip install {module}")


def _parquet(content: bytes, context: Context) -> pd.DataFrame:
    _require("pyarrow", "parquet")
    from pyarrow import parquet  # noqa: PLC0415

    file = parquet.ParquetFile(io.BytesIO(content))
    _check_size(file.metadata.num_rows * file.metadata.num_columns * MAX_BYTES / MAX_CELLS)
    flat = [field.name for field in file.schema_arrow if not field.type.num_fields]
    if nested := [field.name for field in file.schema_arrow if field.type.num_fields]:
        context.note(f"Left out the columns whose cells hold several values: {listed(nested)}.")
    table = file.read(flat).to_pandas()
    if table.index.dtype.kind not in "iu" or table.index.name is not None:
        table = table.reset_index()
    return table.rename(columns=str).set_axis(pd.RangeIndex(1, len(table) + 1))


def _sheet_rows(content: bytes, context: Context) -> list[list[str]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise ValueError("This archive is not an xlsx workbook. Unpack it, or save as xlsx.")
        _check_size(sum(member.file_size for member in archive.infolist()))
    _require("openpyxl", "excel")
    book = pd.ExcelFile(io.BytesIO(content), "openpyxl")
    if context.sheet not in (None, *book.sheet_names):
        raise ValueError(f"There is no sheet {context.sheet!r}; the sheets are {book.sheet_names}.")
    wanted = [context.sheet] if context.sheet else None
    read = pd.read_excel(book, wanted, header=None, dtype=object, na_filter=False)
    sheets = {name: sheet.to_numpy(object) for name, sheet in read.items()}
    name = max(sheets, key=lambda n: sum(isinstance(cell, int | float) for cell in sheets[n].flat))
    if len(sheets) > 1:
        context.note(f"Sheet: {name}, which has the most numbers; --sheet takes another.")
    if any(isinstance(cell, float) and cell % 1 > 0 for cell in sheets[name].flat):
        context.decimal = "."
    return [list(map(str, row)) for row in sheets[name]]
