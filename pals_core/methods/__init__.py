"""The set tests. Each is one module that declares a ``METHOD``, and one line here."""

from importlib import import_module

from pals_core.methods.base import Method

_MODULES = (
    "phoenics",
    "mixed_ora",
    "mplage",
    "global_test",
    "combined",
    "ora",
    "gsea",
    "kernel",
    "reference",
    "hypergeometric",
    "weighted_hypergeometric",
    "weighted_gsea",
)

METHODS: list[Method] = [import_module(f"{__name__}.{module}").METHOD for module in _MODULES]
