"""Ways to damage a file. Each takes a seeded generator and the file's bytes, and returns other bytes."""

import copy
import csv
import gzip
import io
import json
import zipfile

import openpyxl

ODD_VALUES = (
    *(
        None,
        True,
        False,
        0,
        -1,
        1,
        2**63,
        10**40,
        1.5,
        -0.001,
        1e90,
        "",
        " ",
        "0",
        "x",
        "1,234",
        "\0",
        "é" * 300,
    ),
    *("2024-13-45", "9999-12-31T23:59:59-23:00", "http://[", "NaN", "EUR", "<b", "en_US", "²"),
    *([], {}, [None], [[]], [{}], ["x"], {"id": "x"}, {"id": None}, {"key": "x"}, {"id": []}, {"en": 1}),
)
ODD_CELLS = (
    *("", " ", "0", "-1", "1e400", "1,234", "9" * 40, "NaN", "TRUE", "#N/A", "=1+1", "4.1E+12", "a|b", "|"),
    *("\n", '"', "²", "http://[", "é" * 300, "100%", "-0", "0.0000001"),
)
ODD_BYTES = (
    b"\0",
    b"\xff",
    b'"',
    b"\r",
    b"\n",
    b",",
    b";",
    b"{",
    b"]",
    b"\\",
    b"\xef\xbb\xbf",
    b"\\ud800",
    b"-",
)


def in_bytes(random, content):
    """Cut the file short, or drop, repeat, overwrite or insert some bytes."""
    start = random.randrange(len(content) + 1)
    end = start + random.choice((1, 1, 4, 40))
    before, span, after = content[:start], content[start:end], content[end:]
    middle = (b"", span * 2, random.randbytes(len(span)), random.choice(ODD_BYTES) + span)
    return random.choice((before, *(before + each + after for each in middle)))


def in_json(random, content):
    """Drop, repeat, retype or swap values anywhere in a document, or in the lines of JSON Lines."""
    try:
        documents = [json.loads(content)]
    except ValueError:
        documents = [json.loads(line) for line in content.splitlines()]
    for _ in range(random.choice((1, 1, 2, 3))):
        if places := list(_places(documents)):
            _change(random, places)
    return "\n".join(map(json.dumps, documents)).encode()


def _places(holder):
    for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
        yield holder, key
        if isinstance(value, dict | list):
            yield from _places(value)


def _change(random, places):
    holder, key = random.choice(places)
    namesakes = [place for place in places if place[1] == key]
    other, other_key = random.choice(random.choice((places, namesakes)))
    match random.choice(("drop", "repeat", "retype", "retype", "wrap", "swap", "copy")):
        case "drop":
            del holder[key]
        case "repeat" if isinstance(holder, list):
            holder.append(copy.deepcopy(holder[key]))
        case "retype":
            holder[key] = copy.deepcopy(random.choice(ODD_VALUES))
        case "wrap":
            holder[key] = random.choice(([holder[key]], json.dumps(holder[key])))
        case "swap":
            holder[key], other[other_key] = copy.deepcopy(other[other_key]), copy.deepcopy(holder[key])
        case _:
            holder[key] = copy.deepcopy(other[other_key])


def in_table(random, content):
    """Drop, repeat, retype or swap the cells, rows or columns of a CSV."""
    rows, delimiter = _rows(content)
    for _ in range(random.choice((1, 2, 3))):
        row, other = random.choice(rows), random.choice(rows)
        column, another = random.randrange(len(row)), random.randrange(len(row))
        match random.choice(("retype", "retype", "swap", "copy", "repeat", "drop row", "drop column")):
            case "swap":
                row[column], other[another] = other[another], row[column]
            case "copy":
                row[column] = other[column]
            case "repeat":
                rows.append(list(row))
            case "drop row" if len(rows) > 1:
                rows.remove(row)
            case "drop column" if len(row) > 1:
                rows = [each[:column] + each[column + 1 :] for each in rows]
            case _:
                row[column] = random.choice(ODD_CELLS)
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def in_workbook(random, content):
    """Save a CSV as a workbook, and damage one of the parts inside it."""
    book = openpyxl.Workbook()
    for row in _rows(content)[0]:
        book.active.append([int(cell) if cell.isdecimal() and len(cell) < 9 else cell for cell in row])
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if not name.startswith("docProps")}
    name = random.choice([*sorted(parts), *["xl/worksheets/sheet1.xml"] * 4])
    attribute = random.choice((b' t="', b' r="', b' s="', b'Id="', b"<v>"))
    parts[name] = random.choice(
        (in_bytes(random, parts[name]), parts[name].replace(attribute, attribute + b"9", 1), None)
    )
    return zipped({name: part for name, part in parts.items() if part is not None})


def in_archive(random, files):
    """Pack files, and damage the archive itself."""
    packed = zipped(files) if random.random() < 0.7 else gzip.compress(files[min(files)], mtime=0)
    return in_bytes(random, packed)


def zipped(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _rows(content):
    text = content.decode("utf-8-sig")
    delimiter = max(",;", key=text.partition("\n")[0].count)
    rows = [row for row in csv.reader(io.StringIO(text), delimiter=delimiter) if row]
    return [row + [""] * (len(rows[0]) - len(row)) for row in rows], delimiter
