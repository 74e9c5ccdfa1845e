"""Whatever a release offered is still offered. More may be added, but no snapshot is ever edited."""

import json
from pathlib import Path

import pytest

import pals_core as pc
from tests.release import offered
from tests.release.analyses import ANALYSES

SNAPSHOTS = {path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")}


def each(section):
    entries = [(release, *entry) for release, parts in SNAPSHOTS.items() for entry in parts[section].items()]
    assert entries
    return pytest.mark.parametrize(
        ("name", "then"),
        [pytest.param(name, then, id=f"{release}-{name}") for release, name, then in entries],
    )


@pytest.fixture(scope="module")
def now():
    return {part: getattr(offered, part)() for part in ("signatures", "attributes", "commands")}


@pytest.mark.parametrize("release", SNAPSHOTS)
def test_every_public_name_is_there(release):
    assert set(SNAPSHOTS[release]["names"]) <= set(pc.__all__)
    assert all(getattr(pc, name) for name in pc.__all__)
    assert issubclass(pc.InputError, ValueError)


@each("signatures")
def test_arguments_keep_their_names_order_and_defaults(now, name, then):
    parameters = {parameter["name"]: parameter for parameter in now["signatures"][name]}
    by_position = [parameter["name"] for parameter in then if parameter["by_position"]]
    assert [key for key in parameters if parameters[key]["by_position"]][: len(by_position)] == by_position
    for old in then:
        new = parameters.pop(old["name"])
        if "default" in old:
            assert new.get("default") == old["default"], old["name"]
    assert [key for key, added in parameters.items() if "default" not in added and key != "options"] == []


@each("attributes")
def test_attributes_keep_their_names_and_kinds(now, name, then):
    kinds = now["attributes"][name]
    assert then.keys() <= kinds.keys()
    assert {key: kinds[key] for key in then if then[key]} == {key: then[key] for key in then if then[key]}


@each("columns")
def test_tables_keep_their_columns_in_order(name, then):
    columns = offered.columns(ANALYSES[name]())
    assert set(then["record"]) <= set(columns["record"])
    for table in then.keys() - {"record"}:
        assert [column for column in columns[table] if column in then[table]] == then[table], table


@each("commands")
def test_commands_keep_their_flags(now, name, then):
    flags = now["commands"][name]
    assert [flag for flag in flags.keys() - then.keys() if flags[flag]["required"]] == []
    for flag, old in then.items():
        new = flags[flag]
        assert new["takes_value"] == old["takes_value"], flag
        assert new["repeats"] >= old["repeats"], flag
        assert new["required"] <= old["required"], flag
        assert new["choices"] is None or set(old["choices"] or [None]) <= set(new["choices"]), flag
        assert old["default"] in (None, new["default"]), flag
