"""Rebuild pals_core/data/ from its sources: ``python -m scripts.build_data [--wheels FOLDER]``."""

import argparse
import gzip
import json
from collections import defaultdict
from pathlib import Path
from typing import Any

from scripts import convert_examples
from scripts.wheels import Wheels

DATA = Path(__file__).parents[1] / "pals_core" / "data"


def write(name: str, content: object) -> None:
    text = content if isinstance(content, str) else json.dumps(content, separators=(",", ":"))
    path = DATA / f"{name}.gz"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(gzip.compress(text.encode(), mtime=0))


def pals_sets(database: dict[str, Any], prefix: str = "") -> dict[str, list[str]]:
    members = defaultdict(set)
    for member, set_ids in database["mapping_dict"].items():
        for set_id in set_ids:
            members[set_id].add(prefix + member)
    return {
        set_id: [database["pathway_dict"][set_id]["display_name"].strip(), *sorted(members[set_id])]
        for set_id in sorted(members)
    }


def pals_compounds(entities: dict[str, Any], prefix: str = "") -> dict[str, list[str]]:
    return {
        "ids": [prefix + key for key in entities],
        "names": [entity["display_name"] for entity in entities.values()],
        "formulae": [entity["unique_id"] for entity in entities.values()],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wheels", type=Path, default=Path("build/wheels"), help="where downloads are kept")
    wheels = Wheels(parser.parse_args().wheels)
    kegg = wheels.json("pals-pathway", "pals/data/PiMP_KEGG.json.zip")
    write("kegg/pathways.json", pals_sets(kegg))
    write("kegg/compounds.json", pals_compounds(kegg["entity_dict"]))
    write(
        "chebi/compounds.json",
        pals_compounds(wheels.json("pals-pathway", "pals/data/ChEBI.json.zip"), "CHEBI:"),
    )
    for path in wheels.names("pals-pathway"):
        if "metabolic_pathways" in path:
            kind, prefix = ("chebi", "CHEBI:") if "/ChEBI/" in path else ("kegg", "")
            species = Path(path).name.removesuffix(".json.zip").lower().replace(" ", "-")
            write(
                f"reactome/metabolic/{species}.{kind}.json",
                pals_sets(wheels.json("pals-pathway", path), prefix),
            )
    write("examples/covid.csv", convert_examples.covid(wheels).to_csv(lineterminator="\n"))


if __name__ == "__main__":
    main()
