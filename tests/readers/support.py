"""Small files written out by hand."""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import xlsxwriter

from pals_core.tabular.source import Source

PEAKS = """\
row_id,a1,a2,b1,b2
group,control,control,case,case
p1,1200.5,1300,5200,4800.25
p2,800,,3100,2900
p3,15000,14000,0,16000
"""
VALUES = [[1200.5, 1300, 5200, 4800.25], [800, -1, 3100, 2900], [15000, 14000, 0, 16000]]
COMPOUNDS = [
    "alanine",
    "citrate",
    "glycine",
    "serine",
    "malate",
    "fumarate",
    "lactate",
    "urea",
    "choline",
    "taurine",
    "creatine",
    "inosine",
    "glucose",
    "betaine",
    "uracil",
    "sorbitol",
    "proline",
    "valine",
    "heme",
    "biotin",
]
UNGROUPED = PEAKS.replace("group,control,control,case,case\n", "")
DESIGN = "sample,group\na1,control\na2,control\nb1,case\nb2,case\n"


def file(text, name="peaks.csv", encoding="utf-8"):
    return Source(name, text.encode(encoding))


def tabs(text, name="peaks.txt"):
    """Tab-separated, from text with ``¦`` between its cells."""
    return file(text.replace("¦", "\t"), name)


def cells(study):
    """The intensities as lists, with -1 for an empty cell."""
    return study.intensities.fillna(-1).to_numpy().tolist()


def pairs(study):
    return list(study.annotations.itertuples(index=False, name=None))


def noted(study, words):
    return any(words in note for note in study.notes)


def rows_of(text):
    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    return [[typed(cell) for cell in line.split(",")] for line in text.splitlines()]


def workbook(sheets, name="peaks.xlsx"):
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return Source(name, content.getvalue())


def archive(members, name="study.zip"):
    content = BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as packed:
        for path, data in members.items():
            packed.writestr(path, data)
    return Source(name, content.getvalue())
