"""The smallest xls and ods files that hold some sheets."""

import struct
import zipfile

from tests.support.files import zipped

ERROR = object()


def _record(code, data=b""):
    return struct.pack("<HH", code, len(data)) + data


def _xls_cell(row, column, value):
    at = struct.pack("<HHH", row, column, 0)
    if value is ERROR:
        return _record(0x0205, at + b"\x07\x01")
    if isinstance(value, str):
        return _record(0x0204, at + struct.pack("<HB", len(value), 1) + value.encode("utf-16-le"))
    return _record(0x0203, at + struct.pack("<d", value))


def xls(**sheets):
    """Excel 97's records, without the container around them."""

    def part(kind, records):
        return (
            _record(0x0809, struct.pack("<HHHHII", 0x600, kind, 0, 1997, 0, 6))
            + b"".join(records)
            + _record(10)
        )

    def start(offsets):
        names = (
            _record(0x85, struct.pack("<IHBB", offset, 0, len(name), 0) + name.encode())
            for offset, name in zip(offsets, sheets, strict=False)
        )
        return part(5, [_record(0xE0, bytes(20)), *names])

    bodies = [
        part(16, (_xls_cell(i, j, value) for i, row in enumerate(rows) for j, value in enumerate(row)))
        for rows in sheets.values()
    ]
    offsets = [len(start([0] * len(sheets))) + sum(map(len, bodies[:n])) for n in range(len(bodies))]
    return start(offsets) + b"".join(bodies)


def ods(repeat=1, **sheets):
    def cell(value):
        kind = f'office:value-type="float" office:value="{value}"'
        if value is ERROR:
            kind = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
        elif isinstance(value, str):
            kind = 'office:value-type="string"' * bool(value)
        text = f"<text:p>{'#DIV/0!' if value is ERROR else value}</text:p>"
        return f'<table:table-cell table:number-columns-repeated="{repeat}" {kind}>{text}</table:table-cell>'

    def row(cells):
        content = "".join(map(cell, cells))
        return f'<table:table-row table:number-rows-repeated="{repeat}">{content}</table:table-row>'

    tables = "".join(
        f'<table:table table:name="{name}">{"".join(map(row, rows))}</table:table>'
        for name, rows in sheets.items()
    )
    files = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f"<office:document-content>{tables}</office:document-content>",
    }
    return zipped(files, zipfile.ZIP_STORED)
