"""Find which pathways changed in a metabolomics study.

    import pals_core as pc

    study = pc.read_study("intensities.csv", annotations="annotations.csv")
    result = pc.analyse(study, pc.load_library("kegg"), [("Stage_2", "Control")])
    result.table

The names in ``__all__`` are the public interface. Submodules are internal and may change.
"""

import lazy_loader

# The stub beside this file lists the names. Each is imported on first use, so that `pals --help` is quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
