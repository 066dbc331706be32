"""Seeded workbooks and sheets with every kind of cell, for holding one way of reading them against another."""

import io
import random
import re
import zipfile

import xlsxwriter

FORMATS = (
    None, "General", "0.00E+00", "0.0%", '0.0 "FIT"', '0 "days"', '#,##0, "h"', "yyyy-mm-dd", "[h]:mm", "h:mm", "@",
)  # fmt: skip
TEXTS = (
    "P-101", " padded ", "a & b <c> \"d\" 'e'", "two\nlines", "tab\tand\rreturn", "_x0041_", "_x005F_x0041_", "\x07",
    "ポンプ 😀", "]]>", "&amp;", "1e-3", " ", "</c></row>",
)  # fmt: skip
NUMBERS = (0, 1, -3, 0.5, 1e-9, 2.5e20, 45000.25, 1234567890123456, 1e300)


def workbook_of_cells(seed, rows=40):
    """Odd seeds have inline strings, and even ones shared strings."""
    rng, buffer = random.Random(seed), io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"constant_memory": bool(seed % 2), "date_1904": seed % 5 == 0})
    styles = [book.add_format({"num_format": code}) if code else None for code in FORMATS]
    styles.append(book.add_format({"font_strikeout": True}))
    bold = book.add_format({"bold": True})
    for title in ("Events", "Gates"):
        sheet = book.add_worksheet(title)
        for row in sorted(rng.sample(range(2 * rows), rows)):
            if rng.random() < 0.15:
                sheet.set_row(row, 20, None, {"hidden": rng.random() < 0.5})
            for column in sorted(rng.sample(range(30), rng.randrange(8))):
                write, *content = rng.choice([
                    (sheet.write_number, rng.choice(NUMBERS)),
                    (sheet.write_number, rng.random()),
                    (sheet.write_string, rng.choice(TEXTS)),
                    (sheet.write_boolean, rng.random() < 0.5),
                    (sheet.write_blank, None),
                    (sheet.write_formula, '=IF(A1<2,"a&b",3)'),
                    (sheet.write_rich_string, rng.choice(TEXTS[:5]), bold, "bold ", "& plain"),
                ])  # fmt: skip
                results = [rng.choice([0, "", 2.5, "text", "#DIV/0!", True])] * (write == sheet.write_formula)
                style = rng.choice(styles)
                write(row, column, *content, *([style] if style or results else []), *results)
        sheet.merge_range(2 * rows, 0, 2 * rows, 2, "Banner", bold)
    book.close()
    return buffer.getvalue()


def rewritten(content, change):
    """With `change` applied to the markup of each sheet and of the shared strings."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(buffer, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            copy.writestr(name, change(part) if re.search(r"sheet[0-9]+\.xml$|Strings", name) else part)
    return buffer.getvalue()


def prefixed(markup):
    return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", markup).replace(b' xmlns="', b' xmlns:x="')


def indented(markup):
    return re.sub(rb"(?<=>)(?=<(?:/?row|/?c|v|f|/?is|/?si|t|/?r|/?rPr)[ >])", b"\r\n  ", markup)


def _number(rng, low, high):
    return 10 ** rng.uniform(low, high)


def table_of_events(seed, rows=120):
    """A header and rows, of which many are alike, and some wrong. Few kinds of cell are drawn for each column."""
    rng = random.Random(seed)

    def amounts(*units):
        return [lambda: f"{rng.randint(0, 90)} {rng.choice(units)}"]

    def small():
        return _number(rng, -7, 0.2)

    def hours():
        return rng.choice([0.0, _number(rng, 0, 4), rng.randint(1, 99)])

    values = [
        small,
        small,
        lambda: f"{small():.3e}",
        *amounts("FIT", "per year", "%"),
        "lam",
        "2*lam",
        0,
        1,
        True,
        "yes",
    ]
    times = [hours, hours, *amounts("h", "days"), "-", "monthly", None]
    kinds = {
        rng.choice(["Type", "Remark"]): ["probability", "Rate", "repairable", "tested", "house", "frequency", None],
        rng.choice(["Value", "Value", "Failure rate", "Rate (FIT)", "Rate (1/h)", "Value (%)"]): [*values, None],
        "Unit": ["FIT", "/h", "per year", None],
        "Probability": [small, None, None],
        "Description": [lambda: f" Pump {rng.random()}", " ", 7, None],
        rng.choice(["Time", "Time (h)", "Time (days)"]): times,
        "Repair time": times,
        "Test interval": times,
        rng.choice(["MTBF", "MTBF (years)"]): times,
        "MTTF": times,
        "System": [lambda: rng.choice(["A", "a", " B ", "\u200b"]), 1, True, None],
        "Safety related": ["yes", 1, 0, True, "perhaps", None],
        "Distribution": ["lognormal", "Uniform", None],
        "Error factor": [lambda: rng.uniform(0.8, 9), None],
        "Min": [small, None],
        "Max": [small, None],
        "Installed": [2, 3.0, 2.5, None],
    }
    titles = [title for place, title in enumerate(kinds) if place < 2 or rng.random() < 0.3]
    patterns = [[rng.choice(kinds[title]) for title in titles] for _ in range(8)]
    body = [[kind() if callable(kind) else kind for kind in rng.choice(patterns)] for _ in range(rows)]
    names = [rng.choice([f"E{row}", f"E{row}", f" E{row} ", row]) for row in range(rows)]
    return [["Name", *titles], *([name, *cells] for name, cells in zip(names, body, strict=True))]


def table_of_gates(seed, rows=60):
    rng = random.Random(seed)

    def inputs():
        names = [rng.choice(["E", "e", "not E", '"E']) + str(rng.randrange(99)) for _ in range(rng.randrange(4))]
        return rng.choice([", ", ";", "\n"]).join(name + '"' * name.startswith('"') for name in names) or None

    kinds = [("and", None), ("OR", None), ("2/3", None), ("2oo3", 2), ("atleast", 2), ("atleast", 1)]
    body = [[f"G{row}", *rng.choice(kinds), inputs(), inputs() if seed % 2 else None] for row in range(rows)]
    return [["Name", "Type", "K", "Input 1", "Input 2"], *body]


def write_tables(path, seed):
    rng = random.Random(seed)
    book = xlsxwriter.Workbook(path)
    odd = [book.add_format(look) for look in ({"num_format": "0%"}, {"num_format": '0 "FIT"'}, {"font_strikeout": 1})]
    tables = {"Events": table_of_events(seed), "Gates": table_of_gates(seed)}
    for title, table in (tables | {"Parameters": [["Name", "Value"], ["lam", 1e-5]]}).items():
        sheet = book.add_worksheet(title)
        for row, cells in enumerate(table):
            sheet.set_row(row, None, None, {"hidden": row and rng.random() < 0.02})
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell, rng.choice(odd) if rng.random() < 0.03 else None)
    book.close()
