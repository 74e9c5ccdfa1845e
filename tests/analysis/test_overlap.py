import pals_core as pc
from pals_core.analysis.overlap import findings_table, group_findings
from pals_core.model.result import part_of
from tests.studies import CASE, from_logs, library_of, noise


def test_twenty_sets_driven_by_three_metabolites_are_one_finding():
    logs, design, _ = noise()
    logs.loc[["p1", "p2", "p3", "p56", "p57"]] += 6 * (design["group"] == "case")
    sets = {f"echo {at}": ["p1", "p2", "p3", f"p{10 + at}", "p40"] for at in range(20)}
    sets["apart"] = ["p56", "p57", "p40", "p10", "p11"]  # shares only unchanged members
    part = part_of(pc.analyse(from_logs(logs, design), library_of(sets), CASE, "global"))
    findings = findings_table(part, group_findings(part, part.table["set_id"].tolist()))
    assert findings["n_sets"].tolist() == [20, 1]
    assert set(findings.loc[0, "driven_by"].split("; ")[:3]) == {"p1", "p2", "p3"}
    assert findings.loc[1, "finding"] == "apart"
