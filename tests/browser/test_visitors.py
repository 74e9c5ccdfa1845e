"""Several visitors on one server."""

from playwright.sync_api import expect

import pals_core as pc
from pals_core.exports import delimited
from tests.browser.dashboard import serving
from tests.cli.commands import write_toy


def test_visitors_queue_cancel_and_get_their_own_results(visitor, tmp_path):
    with serving(PALS_MAX_RUNS="1") as address:
        users, expected = [], []
        for seed in range(2):
            (folder := tmp_path / str(seed)).mkdir()
            files = [write_toy(folder, seed=seed) / name for name in ("peaks.csv", "samples.csv", "sets.gmt")]
            result = pc.analyse(
                pc.read_study(files[0], design=files[1]),
                pc.load_library(files[2]),
                ["case/control"],
                "combined",
            )
            expected.append(delimited(result.table))
            users.append(visitor(address, "results"))
            expect(users[-1].title).to_have_text("No data yet")
            users[-1].go("Data").upload(*files).click("Choose what to test")

        hog = visitor(address).click("COVID-19 plasma").click("Choose what to test")
        hog.choose("Method", "GSEA").unfold("Advanced settings").fill("Permutations", "1000000")
        hog.page.get_by_role("button", name="Run the analysis").click()
        expect(hog.page.get_by_text("Testing COVID")).to_be_visible()
        for place, user in enumerate(users, start=1):
            user.page.get_by_role("button", name="Run the analysis").click()
            expect(user.page.get_by_text(f"number {place} in the queue")).to_be_visible()

        expect(hog.click("Cancel").go("Results").title).to_have_text("No results yet")
        assert [user.download("Table (CSV)").read_bytes() for user in users] == expected
        assert expected[0] != expected[1]
