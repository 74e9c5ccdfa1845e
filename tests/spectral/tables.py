"""Six peaks as GNPS and MS2LDA would describe them. Peaks 1-3 are four times higher in the case."""

import io
import tarfile
import zipfile

from pals_core.tabular.source import Source
from tests.support import toy_tables

TASK = "0123456789abcdef0123456789abcdef"
MZ = [101.1, 202.2, 303.3, 404.4, 505.5, 606.6]


def text(*rows, separator="\t"):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def file(content, name="table.tsv"):
    return Source(name, content.encode() if isinstance(content, str) else content)


def quantities(mz=MZ):
    values, _ = toy_tables(per_group=4)
    header = ["row ID", "row m/z", "row retention time", *(f"{name}.mzML Peak area" for name in values), ""]
    rows = ([at, mz[at - 1], at / 2, *row, ""] for at, row in enumerate(values.to_numpy().tolist(), 1))
    return text(header, *rows, separator=",")


METADATA = text(
    ["filename", "ATTRIBUTE_state"],
    *(
        [f"{letter}{n}.mzML", group]
        for letter, group in (("a", "control"), ("b", "case"))
        for n in range(1, 5)
    ),
)
_LINK = f"https://gnps.ucsd.edu/ProteoSAFe/result.jsp?task={TASK}&view=view_all_clusters_withID"
_CLUSTER = ["cluster index", "componentindex", "parent mass", "precursor mass"]
GNPS1_NODES = text(
    ["GNPSLinkout_Cluster", "LibraryID", "RTConsensus", "SpectrumID", *_CLUSTER],
    [_LINK, "Spectral Match to Rutin from NIST14", 0.5, "CCMSLIB00000000001", 1, 7, 201.2, 101.1],
    [_LINK, "N/A", 1.0, "N/A", 2, 7, 202.2, 202.2],
    [_LINK, "N/A", 1.5, "N/A", 3, 7, 303.3, 303.3],
    [_LINK, "N/A", 2.0, "N/A", 4, 12, 404.4, 404.4],
    [_LINK, "N/A", 2.5, "N/A", 5, 12, 505.5, 505.5],
    [_LINK, "Caffeine", 3.0, "CCMSLIB00000000002", 6, -1, 606.6, 606.6],
)
GNPS2_NODES = text(
    ["cluster index", "parent mass", "RTMean", "component", "#Scan#", "Compound_Name"],
    *([at, MZ[at - 1], at / 2, family, "", ""] for at, family in enumerate([7, 7, 7, 12, 12, -1], 1)),
)
EDGES = text(
    ["CLUSTERID1", "CLUSTERID2", "ComponentIndex", "Cosine"],
    *([2, 1, 7, 0.9], [2, 3, 7, 0.8], [4, 5, 12, 0.7], [6, 6, -1, 1.0]),
)
HITS = text(
    ["SpectrumID", "#Scan#", "MQScore", "Compound_Name"],
    ["CCMSLIB00000000003", "1.0", 0.71, "Isoquercitrin"],
    ["CCMSLIB00000000001", "1.0", 0.95, "Rutin"],
)
MOTIFS = text(
    ["scan", "precursor.mass", "motif", "probability", "overlap", "motifdb_url", "motifdb_annotation"],
    [1, 101.1, "gnps_motif_4.m2m", 0.9, 0.8, "http://ms2lda.org/motifdb/motif/151002", "hexose loss"],
    [2, 202.2, "gnps_motif_4.m2m", 0.5, 0.3, "http://ms2lda.org/motifdb/motif/151002", "hexose loss"],
    [3, 303.3, "gnps_motif_4.m2m", 0.05, 0.9, "http://ms2lda.org/motifdb/motif/151002", "hexose loss"],
    [3, 303.3, "motif_2", 0.6, 0.1, "", ""],
    [4, 404.4, "motif_2", 0.7, 0.6, "", ""],
    [6, 606.6, "motif_2", 0.8, 0.7, "", ""],
)
GNPS1_JOB = {
    "clusterinfo_summary/aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa.tsv": GNPS1_NODES,
    "networkedges_selfloop/b..selfloop": EDGES,
    "quantification_table/quantification_table-00000.csv": quantities(),
    "metadata_table/metadata_table-00000.tsv": METADATA,
    "spectra/specs_ms.mgf": "BEGIN IONS\nEND IONS\n",
}
GNPS2_JOB = {
    "nf_output/networking/clustersummary_with_network.tsv": GNPS2_NODES,
    "nf_output/networking/filtered_pairs.tsv": EDGES,
    "nf_output/library/merged_results_with_gnps.tsv": HITS,
    "nf_output/clustering/featuretable_reformated.csv": quantities(),
    "nf_output/metadata/merged_metadata.tsv": METADATA,
}
CLASSICAL_JOB = {path: table for path, table in GNPS2_JOB.items() if "featuretable" not in path} | {
    f"nf_output/clustering/featuretable_reformatted_{kind}.csv": quantities(mz=[0] * 6)
    for kind in ("precursorintensity", "presence", "spectrumcount")
}
FAMILIES = {"7": ("Family 7: Rutin", ("1", "2", "3")), "12": ("Family 12", ("4", "5"))}


def zipped(files, name="job.zip"):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path, data in files.items():
            archive.writestr(path, data)
    return Source(name, content.getvalue())


def tarred(files, name="job.tar", mode="w"):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode=mode) as archive:
        for path, data in files.items():
            entry = tarfile.TarInfo(f"./{path}")
            entry.size = len(data.encode())
            archive.addfile(entry, io.BytesIO(data.encode()))
    return Source(name, content.getvalue())


def written(files, folder):
    for path, data in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(data)
    return folder
