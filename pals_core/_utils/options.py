"""Settings that are declared once. Their checks, flags and widgets are made from the declaration."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from pals_core._utils.checks import check_choice, check_text, names, positive, whole
from pals_core._utils.errors import bad_option


@dataclass(frozen=True)
class Option:
    """One setting.

    Attributes:
        label: Its widget's label.
        help: What it means, in the command's help and the widget's tooltip.
        type: ``str``, ``int``, ``float``, ``bool``, or ``tuple`` for several names.
        choices: Each allowed value, with its label on screen.
        minimum: For an ``int``. A ``float`` must be above 0 and below ``maximum``.
        check: Replaces the check that ``type`` implies. Returns the value to keep.
        flag: The command's flag, if it is not the setting's name.
    """

    default: Any
    label: str
    help: str
    type: Any = str
    choices: Mapping[str, str] = field(default_factory=dict)
    minimum: int = 1
    maximum: float = math.inf
    check: Callable[[Any], Any] | None = None
    flag: str = ""
    metavar: str = ""

    def checked(self, name: str, value: Any) -> Any:
        if self.check:
            return self.check(value)
        if self.type is str:
            check_text(name, value)
        if self.choices:
            check_choice(name, value, self.choices)
        if self.type is bool and value not in (True, False):
            raise bad_option(f"'{name}' must be True or False, not {value!r}.", option=name)
        if self.type is int:
            return whole(name, value, self.minimum)
        if self.type is float:
            return positive(name, value, below=self.maximum)
        return names(value) if self.type is tuple else value


def option(default: Any, label: str, help: str, **details: Any) -> Any:
    """A field of an ``Options`` dataclass. The arguments are those of ``Option``."""
    return field(
        default_factory=lambda: default, metadata={"option": Option(default, label, help, **details)}
    )


@dataclass(frozen=True)
class Options:
    """The base of a dataclass whose fields come from ``option``. Values are checked when it is made."""

    @classmethod
    def declared(cls) -> dict[str, Option]:
        return {each.name: each.metadata["option"] for each in fields(cls) if "option" in each.metadata}

    def __post_init__(self) -> None:
        for name, declared in self.declared().items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, declared.checked(name, value))

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.declared()}
