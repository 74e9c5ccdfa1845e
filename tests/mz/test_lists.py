import io

import pandas as pd
import pytest

import pals_core as pc
from pals_core.readers.mz_lists import read_mz_list
from tests.mz.builders import S1_CHANGED, acid_list, acids

ROWS = {
    "mz": [181.0707, 90.055],
    "p_value": [0.01, 0.5],
    "rt_seconds": [90.0, 120.0],
    "statistic": [-3.1, 0.7],
}


def read(text):
    return read_mz_list(io.BytesIO(text.encode()))


@pytest.mark.parametrize(
    "text",
    [
        '"mz","time","p-value","F-statistics"\n181.0707,90,0.01,-3.1\n90.055,120,0.5,0.7\n',
        "m/z\tretention_time\tp-value\tt-score\tcustom_id\n181.0707\t90\t0.01\t-3.1\ta\n90.055\t120\t0.5\t0.7\tb\n",
        "m.z\tp.value\tt.score\tr.t\n181.0707\t0.01\t-3.1\t90\n90.055\t0.5\t0.7\t120\n",
        "t.score;FDR;RT [min];pval;m.z\n-3,1;0,02;1,5;0,01;181,0707\n0,7;0,5;2;0,5;90,055\n",
        '"","mz","chr","pval","t-statistic"\n"result.1",181.0707,90,0.01,-3.1\n"result.2",90.055,120,0.5,0.7\n',
        '"m.z" "retention.time" "p.value" "statistic"\n"1" 181.0707 90 0.01 -3.1\n"2" 90.055 120 0.5 0.7\n',
        "181.0707,90,0.01,-3.1\n90.055,120,0.5,0.7\n",
        "V1,V2,V3,V4\n181.0707,90,0.01,-3.1\n90.055,120,0.5,0.7\n",
    ],
)
def test_layouts(text):
    table = read(text)
    assert table[list(ROWS)].sort_values("p_value").to_dict("list") == ROWS
    pd.testing.assert_frame_equal(read_mz_list(table), table)


def test_a_guess_at_the_columns_is_noted():
    assert "usual order" in read("V1,V2,V3\n181.0707,90,0.01\n").attrs["notes"][0]


def test_mummichogs_own_list(reference_data):
    table = read_mz_list(reference_data / "formats/mummichog/testdata0710.txt")
    assert (len(table), (table["p_value"] < 0.05).sum(), table["p_value"].isna().sum()) == (7995, 1953, 15)


def test_an_xcms_report_is_a_list_too(reference_data):
    path = reference_data / "formats/xcms/CBS.xcms_diffreport.csv"
    table, raw = read_mz_list(path), pd.read_csv(path)
    for ours, theirs in {
        "mz": "mzmed",
        "p_value": "pvalue",
        "statistic": "tstat",
        "rt_seconds": "rtmed",
    }.items():
        assert table[ours].tolist() == pytest.approx(raw[theirs].tolist(), nan_ok=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mz,p\n181.07,0.1\n90.05,1.2\n", "line 3, column 'p': a p-value must be from 0 to 1, not 1.2"),
        ("mz,p\n181.07,-0.1\n", "from 0 to 1"),
        ("mz,p\n181.07,0.1\n0,0.2\n", "line 3: an m/z must be a positive number, not 0"),
        ("mz,p\n-181.07,0.1\n", "positive number"),
        ("mz,p\n181.07,0.1\n90.05,small\n", "line 3, column 'p'"),
        ("mz,rt,adj.P.Val\n181.07,3,0.1\n", "no column of unadjusted p-values"),
        ("name,p\nglucose,0.1\n", "no column of m/z"),
        ("mz,p\n181.07,NA\n", "no row with both"),
        ("mz,p,mode\n181.07,0.1,up\n", "'up' is no ion mode"),
    ],
)
def test_bad_lists(text, message):
    with pytest.raises(pc.InputError, match=message):
        read(text)


def test_a_list_with_a_mode_column_serves_both_modes():
    positive, negative = acid_list(S1_CHANGED), acid_list(S1_CHANGED, -1)
    mixed = pd.concat([positive.assign(mode="positive"), negative.assign(mode="neg")], ignore_index=True)
    together = pc.analyse_mz(acids(), mixed, mixed, permutations=100)
    pd.testing.assert_frame_equal(
        together.table, pc.analyse_mz(acids(), positive, negative, permutations=100).table
    )
    assert any("20 rows" in note for note in pc.analyse_mz(acids(), mixed, permutations=100).notes)
    with pytest.raises(pc.InputError, match="given for both ion modes"):
        pc.analyse_mz(acids(), positive, positive)


def test_text_among_the_statistics_is_named():
    features = read_mz_list(pd.DataFrame({"mz": [100.0, 200.0, 300.0], "p": 0.5, "t": ["1.5", "high", "NA"]}))
    assert features.attrs["notes"] == ("'t' was left empty where it is not one number: 'high'.",)
