"""Features known only by their m/z.

lists, peaks ─► features ─┐
    adducts ─► ions ──────┴─► matching ─► matched ─► set_tests ─► findings ─► analysis
"""
