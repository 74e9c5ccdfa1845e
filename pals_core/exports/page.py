"""A result as one HTML page that opens offline."""

from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path
from string import Template

import pandas as pd
import plotly.graph_objects as go
from plotly.io import templates
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from pals_core._utils.wording import counted, plural
from pals_core.model.result import ComparisonResult, Result, criterion, members_of, part_of, run_of, study_of
from pals_core.plot.selection import overview, set_figures
from pals_core.plot.style import CRITERIA, effect_name, p_text
from pals_core.version import __version__

# Past this the page would be too large to open, and the weaker sets keep only their table of members.
MAX_HEATMAP_CELLS = 2_000_000
_MAX_MEMBERS = 200
_SETS = {
    "set_name": "Set",
    "set_id": "Id",
    "direction": "Direction",
    "effect": "Effect",
    "p_fwer": "Family-wise p",
    "q_value": "FDR",
    "p_value": "p-value",
    "n_compounds": "Hits",
    "set_size": "Size",
}
_MEMBERS = {
    "name": "Compound",
    "log2_fold_change": "log₂ fold change",
    "p_value": "p-value",
    "q_value": "FDR",
    "n_imputed": "Imputed",
    "compound": "Id",
    "mz": "m/z",
    "ppm_error": "Error (ppm)",
    "rt": "Time (s)",
}
_FORMATS = {"mz": ".4f", "ppm_error": "+.1f", "rt": ".1f"}


def page(result: Result, by: str | None, level: float) -> bytes:
    library, run, study = result.library, run_of(result), study_of(result)
    parts = [part_of(result, comparison) for comparison in result.comparisons]
    findings = "".join(
        f'<li><a href="#c{at}">{escape(result.summary(part.name, by=by, level=level))}</a></li>'
        for at, part in enumerate(parts)
    )
    body = [
        f'<ul class="findings">{findings}</ul>',
        *(f'<p class="warning">{escape(warning)}</p>' for warning in result.warnings),
        *(
            piece
            for at, part in enumerate(parts)
            for piece in _comparison(result, part, f"c{at}", MAX_HEATMAP_CELLS // len(parts), by, level)
        ),
        f"<h2>Methods</h2><p>{escape(run.description)}</p>",
        _items("ol", run.citations),
        "<h2>Notes</h2>",
        _items(
            "ul", (note for note in (*result.notes, library.terms) if note and note not in result.warnings)
        ),
    ]
    about = [study.source if study else None, library.name, library.species, library.release]
    page = Template(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
    return page.substitute(
        title=escape(f"Which {plural(library.set_noun)} changed?"),
        about=escape(" · ".join(filter(None, about))),
        body="\n".join(body),
        version=__version__,
        template=to_json_plotly(templates["plotly_white"]),
        plotly=get_plotlyjs(),
    ).encode()


def _comparison(
    result: Result, part: ComparisonResult, anchor: str, cells: int, by: str | None, level: float
) -> Iterator[str]:
    table, by, noun = part.table, by or criterion(part.table), result.library.set_noun
    changed, columns = table[table[by] <= level], _SETS | {"effect": effect_name(table)}
    finding = result.summary(part.name, by=by, level=level)
    yield f'<h2 id="{anchor}">{escape(part.name)}</h2><p>{escape(finding)}</p>'
    yield f'<div class="pair">{"".join(map(_figure, overview(result, table, by, level)))}</div>'
    if len(changed):
        yield _table(changed, columns, [f"{anchor}s{at}" for at in range(len(changed))])
    yield _folded(f"All {counted(len(table), noun)} that were tested", _table(table, columns))
    if len(part.untested):
        reasons = _table(part.untested, {"set_name": "Set", "set_id": "Id", "reason": "Reason"})
        yield _folded(f"{counted(len(part.untested), noun)} not tested, and why", reasons)
    for at, row in enumerate(changed.itertuples()):
        members = members_of(part, row.set_id)
        cells -= len(members) * len(part.labels)
        set_id = f" <small>{escape(row.set_id)}</small>" * (row.set_id != row.set_name)
        yield f'<h3 id="{anchor}s{at}">{escape(row.set_name)}{set_id}</h3>'
        if cells >= 0:
            figures = set_figures(result, part.name, row.set_id)
            yield f'<div class="pair wide-first">{"".join(map(_figure, figures))}</div>'
        else:
            yield "<p>This heatmap would make the report too large. The dashboard shows it.</p>"
        shown = members.head(_MAX_MEMBERS).reset_index()
        title = (
            "Members"
            if len(shown) == len(members)
            else f"The {len(shown)} strongest of {len(members):,} members"
        )
        headings = {name: _MEMBERS.get(name, name.replace("_", " ").capitalize()) for name in shown}
        yield _folded(title, _table(shown, headings))


def _figure(figure: go.Figure) -> str:
    """The page's own script draws it, with one template for all."""
    figure.layout.template = None
    # Plotly's JSON has no "<", so no label can end the script.
    data = f'<script type="application/json">{figure.to_json()}</script>'
    return f'<figure style="height:{figure.layout.height}px">{data}</figure>'


def _table(table: pd.DataFrame, headings: dict[str, str], anchors: list[str] | None = None) -> str:
    table = table.reindex(columns=list(headings)).dropna(axis=1, how="all")
    sides = [' class="number"' * pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]
    rows = [
        "".join(f"<th{side}>{escape(headings[name])}</th>" for name, side in zip(table, sides, strict=True))
    ]
    for at, values in enumerate(table.itertuples(index=False)):
        texts = [_cell(name, value) for name, value in zip(table, values, strict=True)]
        if anchors:
            texts[0] = f'<a href="#{anchors[at]}">{texts[0]}</a>'
        rows.append("".join(f"<td{side}>{text}</td>" for text, side in zip(texts, sides, strict=True)))
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def _cell(column: str, value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return p_text(value) if column in CRITERIA else format(value, _FORMATS.get(column, ".2f"))
    return escape(str(value))


def _folded(title: str, content: str) -> str:
    return f"<details><summary>{escape(title)}</summary>{content}</details>"


def _items(tag: str, texts: Iterable[str]) -> str:
    return f"<{tag}>{''.join(f'<li>{escape(text)}</li>' for text in texts)}</{tag}>"
