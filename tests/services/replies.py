"""Small replies in each service's documented layout. Their content is made up, except for common ids."""

import gzip
import io
import json

import numpy as np
from PIL import Image

from tests.services.server import WEB_PAGE, Reply


def lines(*rows):
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


def png(width, height=40):
    content = io.BytesIO()
    Image.new("RGB", (width, height), "lightgrey").save(content, "PNG")
    return content.getvalue()


def spoilt(whole, way):
    """A reply that goes wrong in one of the WAYS."""
    if way == "cut off":
        return lambda request: Reply(whole(request) if callable(whole) else whole, cut_at=1)
    return {"error": Reply(status=500), "empty": Reply(""), "web page": WEB_PAGE}[way]


WAYS = ["error", "empty", "web page", "cut off"]

COMPOUNDS = [f"C{number:05}" for number in range(90001, 90013)]


def _kegg_records(request):
    asked = request.path.removeprefix("/get/").split("+")[:10]
    formulae = {"C00022": "C3H4O3", "C00031": "C6H12O6", "C00158": "C6H8O7"}
    return "".join(
        f"ENTRY       {key}                      Compound\nNAME        First;\n            Second\n"
        + (f"FORMULA     {formulae[key]}\n" if key in formulae else "")
        + "///\n"
        for key in reversed(asked)
        if key != COMPOUNDS[0]
    )


def _branch(name, *children):
    return {"name": name, "children": list(children)}


KEGG_ROUTES = {
    "/list/genome": lines(
        ("T01001", "hsa; Homo sapiens (human)"),
        ("T01003", "rno; Rattus norvegicus (rat)"),
        ("T03333", "rat; Riemerella anatipestifer RA-GD"),
        ("T00007", "eco, ECOLI, 511145; Escherichia coli K-12 MG1655"),
        ("T00068", "ecj; Escherichia coli K-12 W3110"),
        ("T01257", "cat; Croceibacter atlanticus"),
        ("T02385", "fca; Felis catus (domestic cat)"),
        ("T40001", "Some virus"),
    ),
    "/info/kegg": "kegg             Kyoto Encyclopedia\n                 pathway    587  2026/09/02\n",
    "/link/compound/pathway": lines(
        *(("path:map00010", f"cpd:{key}") for key in ("C00031", "C00022", "C00158")),
        *(("path:map00196", f"cpd:{key}") for key in COMPOUNDS),
        ("path:map00999", "cpd:C00022"),
        ("path:map01100", "cpd:C00022"),
        ("path:map01320", "cpd:C00022"),
    ),
    "/get/br:br08901/json": json.dumps(
        _branch(
            "br08901",
            _branch("Global and overview maps", {"name": "01100  Everything"}, {"name": "01320  A cycle"}),
            _branch("Carbohydrate metabolism", {"name": "00010  Glycolysis"}),
        )
    ),
    "/list/pathway/hsa": lines(
        *(
            (f"hsa{number}", f"{name} - Homo sapiens (human)")
            for number, name in {
                "01100": "Everything",
                "01320": "A cycle",
                "00010": "Glycolysis",
                "00196": "Light - antenna proteins",
                "03010": "Without compounds",
            }.items()
        )
    ),
    "/list/pathway/rno": "rno00010\tGlycolysis - Rattus norvegicus (rat)\n",
    "/list/pathway/eco": "path:eco00010\tGlycolysis - Escherichia coli K-12 MG1655\n",
    "/list/compound": lines(("C00022", "Pyruvate; Pyruvic acid"), ("C90002", "Newose; Other name")),
    "/get/*": _kegg_records,
}

_PATHWAYS = {
    "R-HSA-1": "Metabolism",
    "R-HSA-2": "Energy ",
    "R-HSA-3": "Citrate cycle",
    "R-HSA-4": "Signal Transduction",
    "R-MMU-1": "Metabolism",
    "R-MMU-3": "Citrate cycle",
}


def _species(pathway):
    return "Homo sapiens" if "HSA" in pathway else "Mus musculus"


def _mapping(held):
    return lines(
        *(
            (member, pathway, "https://example.invalid", _PATHWAYS[pathway], code, _species(pathway))
            for pathway, members in held.items()
            for member in members.split()
            for code in ("TAS", "IEA")
        )
    )


def _flat(*rows):
    return gzip.compress(lines(*rows).encode())


GENES = [f"ENSG{number:011}" for number in range(1, 4)]

REACTOME_ROUTES = {
    "/ContentService/data/database/version": "97",
    "/download/current/ReactomePathways.txt": lines(*((*row, _species(row[0])) for row in _PATHWAYS.items())),
    "/download/current/ReactomePathwaysRelation.txt": lines(
        ("R-HSA-1", "R-HSA-2"), ("R-HSA-2", "R-HSA-3"), ("R-HSA-4", "R-HSA-3"), ("R-MMU-1", "R-MMU-3")
    ),
    "/download/current/ChEBI2Reactome.txt": _mapping(
        {"R-HSA-2": "900001 900003 -", "R-HSA-3": "16947 900002", "R-HSA-4": "900009", "R-MMU-3": "16947"}
    ),
    "/download/current/UniProt2Reactome.txt": _mapping({"R-HSA-3": "P12345 P12345-2 Q9Y6K9 O75390"}),
    "/download/current/Ensembl2Reactome.txt": _mapping(
        {"R-HSA-3": " ".join([*GENES, "ENST00000000001", "ENSP00000000001"])}
    ),
    "/README": "ChEBI Release: 257\n",
    "/secondary_ids.tsv.gz": _flat(("compound_id", "secondary_id"), (900001, 900002)),
    "/relation.tsv.gz": _flat(
        ("id", "relation_type_id", "init_id", "final_id"), (1, 7, 16947, 30769), (2, 5, 900001, 30769)
    ),
    "/compounds.tsv.gz": _flat(
        ("id", "definition", "ascii_name"),
        (16947, '"Two\nlines"', "citrate(3-)"),
        (30769, "", "citric acid"),
        (900001, "", "<i>N</i>-newate(1-)"),
        (900003, "", "a polymer"),
    ),
    "/chemical_data.tsv.gz": _flat(
        ("compound_id", "charge", "formula"),
        (16947, -3, "C6H5O7"),
        (30769, 0, "C6H8O7"),
        (900001, -1, "C9H9O9"),
    ),
    "/database_accession.tsv.gz": _flat(
        ("id", "compound_id", "accession_number", "type", "status_id", "source_id"),
        (1, 30769, "C00158", "MANUAL_X_REF", 3, 45),
        (2, 30769, "C11111", "CAS", 3, 45),
        (3, 900001, "C-1079", "MANUAL_X_REF", 3, 45),
    ),
}

SAMPLES = [f"S{number}" for number in range(1, 11)]
DIETS = ["fat"] * 5 + ["lean"] * 5
VALUES = np.random.default_rng(0).lognormal(12, 0.2, (6, 10)).round()
VALUES[:4, :5] *= 4
ACIDS = ["Citric acid", "Succinic acid", "Malic acid", "Fumaric acid"]


def metabolite(name, values, analysis="AN000001", samples=SAMPLES, refmet=""):
    return {
        "analysis_id": analysis,
        "analysis_summary": "Some ion mode",
        "metabolite_name": name,
        "refmet_name": refmet,
        "units": "Peak area",
        "DATA": {sample: value and str(value) for sample, value in zip(samples, values, strict=True)},
    }


def numbered(records):
    return json.dumps({str(place): record for place, record in enumerate(records, start=1)})


WORKBENCH_ROUTES = {
    "/study/study_id/ST000001/summary": json.dumps({"study_id": "ST000001", "study_title": "Two diets"}),
    "/study/study_id/ST000001/factors": numbered(
        {"local_sample_id": sample, "factors": f"Diet:{diet}"}
        for sample, diet in reversed(list(zip(SAMPLES, DIETS, strict=True)))
    ),
    "/study/study_id/ST000001/data": numbered(
        metabolite(f"lab name {name[:3]}", row, refmet=name)
        for name, row in zip([*ACIDS, "Leucine", "Valine"], VALUES, strict=True)
    ),
}


def assay_file(assignments, runs):
    return lines(
        ("Sample Name", "MS Assay Name", "Metabolite Assignment File"),
        *((sample, run, assignments) for run, sample in runs.items()),
    )


def assignment_file(columns, compounds):
    return lines(
        ("database_identifier", "metabolite_identification", "mass_to_charge", *columns),
        *((chebi, name, 100.5, *values) for (chebi, name), values in compounds.items()),
    )


_RUNS = {f"neg {letter}": sample for letter, sample in zip("jihgfedcba", reversed(SAMPLES), strict=True)}

METABOLIGHTS_ROUTES = {
    "/MTBLS7/i_Investigation.txt": lines(
        ("Study Title", '"Two diets"'),
        ("Study Description", '"An odd quote'),
        (),
        ("Study File Name", '"s_diet.txt"'),
        ("Study Assay File Name", "a_pos.txt", '"a_neg #2.txt"'),
    ),
    "/MTBLS7/s_diet.txt": lines(
        ("Term Source REF", "Sample Name", "Factor Value[Diet]", "Term Source REF"),
        *(("x", sample, diet, "y") for sample, diet in zip(SAMPLES, DIETS, strict=True)),
    ),
    "/MTBLS7/a_pos.txt": assay_file("m_pos.tsv", {f"pos {sample}": sample for sample in SAMPLES}),
    "/MTBLS7/a_neg #2.txt": assay_file("m_neg.tsv", _RUNS),
    "/MTBLS7/m_pos.tsv": assignment_file(
        SAMPLES, {("CHEBI:30769", "citrate"): VALUES[0], ("CHEBI:15741", "succinate"): VALUES[1]}
    ),
    "/MTBLS7/m_neg.tsv": assignment_file(
        _RUNS, {("CHEBI:30769", "citrate"): VALUES[2, ::-1], ("", "fumarate"): VALUES[3, ::-1]}
    ),
}
