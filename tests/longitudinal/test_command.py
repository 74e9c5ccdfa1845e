import io

import pandas as pd
import pytest

from pals_core.cli import main
from tests.longitudinal.builders import SETS, analysed, logs, visits


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """On phoenics's own tables: samples in rows, and its four columns of pathways."""
    monkeypatch.chdir(tmp_path)
    logs(visits()).T.rename_axis("sample").to_csv("values.csv")
    visits().rename_axis("sample").to_csv("design.csv")
    pairs = [(member, member, name, name) for name, members in SETS.items() for member in members]
    headings = ["metabolite_code", "metabolite_name", "pathway_code", "pathway_name"]
    pd.DataFrame(pairs, columns=headings).to_csv("sets.csv", index=False)

    def command(options):
        start = "longitudinal values.csv --design design.csv --library sets.csv --scale log"
        status = main(f"{start} {options}".split())
        out, errors = capsys.readouterr()
        return status, pd.read_csv(io.StringIO(out)) if out else None, errors

    return command


@pytest.mark.parametrize(
    ("options", "settings"),
    [
        ("", {}),
        (
            "--scores mfa --preset published --components 1",
            {"scores": "mfa", "preset": "published", "components": 1},
        ),
        ("--numeric time --order condition=drug", {"numeric": "time", "order": {"condition": "drug"}}),
        ("--method ora --threshold 0.2", {"method": "ora", "threshold": 0.2}),
        ("--fixed time:condition --random cage", {"fixed": "time:condition", "random": ["subject", "cage"]}),
    ],
)
def test_the_command_gives_the_librarys_table(run, options, settings):
    status, table, errors = run(f"--fixed time --fixed condition --random subject {options}")
    expected, columns = analysed(**settings).table, ["comparison", "set_id", "effect", "p_value"]
    assert status == 0
    pd.testing.assert_frame_equal(table[columns], expected[columns], atol=0)
    assert "12 subjects" in errors


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--random cage --scores mfa", "one sample for each 'cage'"),
        ("--random subject --order time", "--order"),
    ],
)
def test_bad_input_exits_with_a_message(run, options, message):
    status, table, errors = run(f"--fixed time --fixed condition {options}")
    assert (status, table) == (2, None)
    assert message in errors


def test_a_category_with_a_comma_can_be_ordered(run):
    visits().replace({"day10": "day10,late"}).rename_axis("sample").to_csv("design.csv")
    _, _, errors = run("--fixed time --random subject --order time=day10,late --order time=day2,day0")
    assert "'day10,late', 'day2' and 'day0'" in errors
