"""Exports in other versions and with other options than the real files have, written by hand."""

import numpy as np
import pandas as pd
import pytest

from pals_core import InputError, load_library
from pals_core.loading.study import read_study
from tests.readers.support import cells, file, noted, pairs, rows_of, tabs, workbook

TWO_BY_TWO = {
    "MZmine quant table": [
        (
            "row m/z,s1 Peak height,s1 Peak area,s1 Peak status,s2 Peak area,row ID\n"
            "90.1,1,100,DETECTED,200,5\n91.1,3,300,DETECTED,400,6"
        ),
        "row ID,s1 Feature area,s2 Feature area,s1 Feature height\n5,100,200,1\n6,300,400,3",
        "row ID,s1 filtered Peak height,s2 filtered Peak height,\n5,100,200,\n6,300,400,",
    ],
    "MZmine feature list": [
        "id,height,datafile:s1:height,datafile:s1:rt,datafile:s2:height\n1,200,100,2,200\n2,400,300,2,400"
    ],
    "MS-DIAL": [
        "Alignment ID,Average Mz,Fill %,s1,s2,A,A\n0,90,1,100,200,150,70\n1,91,1,300,400,350,70",
        ",,Class,A,B,\nAlignment ID,Average Mz,MS/MS spectrum,s1,s2,KEGG\n"
        "0,90,,100,200,C00031\n1,91,,300,400,",
        (
            ",,,Class,A,B\n,,,Type,Sample,Sample\nAlignment ID,Average Rt(min),Quant mass,EI spectrum,s1,s2\n"
            "0,1,73,73:1,100,200\n1,2,73,73:1,300,400"
        ),
        "Alignment ID,Average Mz,S/N average,MS/MS spectrum,s1,s2\n0,90,5,,100,200\n1,91,6,,300,400",
    ],
    "XCMS": [
        "s1,s2,KO,npeaks,rtmed,mzmed,log2fold,KO_sd,MS/MS\n100,200,2,2,60,90,1.5,7,\n300,400,1,3,61,91,2,8,",
        (
            '"mz","mzmin","rt","rtmin","npeaks","KO","s1","s2","isotopes","adduct","pcgroup"\n'
            '"1",90,89,60,59,2,2,100,200,"","",1\n"2",91,90,61,60,3,1,300,400,"","",2'
        ),
        (
            "featureidx,name,updown,mzmed,rtmed,npeaks,maxint,mean1,sd1,s1,s2\n"
            "1,M90T1,UP,90,1,2,77,5,1,100,200\n2,M91T1,UP,91,1,2,78,5,1,300,400"
        ),
    ],
    "asari": ["id_number,mz,rtime,apex,snr,s1,s2\nF1,90,60,5,9,100,200\nF2,91,61,6,9,300,400"],
    "Compound Discoverer": [
        "Name,m.z,Area..Max..,Area..s1..F1.,Area..s2..F2.,Gap.Status..s1..F1.\nx,90,9,100,200,1\n,91,9,300,400,1",
        "Name¦RT in min¦Area Max¦Area s1 F1¦Area s2 F2\nx¦1¦200¦100¦200\ny¦2¦400¦300¦400",
        (
            "Name,Molecular Weight,Area (Max.),Group Area: A,Area: s1 (F1),Norm. Area: s1 (F1),"
            "Norm. Area: s2 (F2)\nx,90,1,2,3,100,200\nx,91,1,2,3,300,400"
        ),
    ],
    "Progenesis QI": [
        (
            ",,Raw abundance,,\n,,A,,\nCompound,m/z,s1,s2,Accepted Description\n1.0_90n,91,100,200,x\n"
            "2.0_91n,92,300,400,"
        )
    ],
    "MetaboLights MAF": [
        (
            "database_identifier,metabolite_identification,chemical_shift,taxid,s1,s2\n"
            ",unknown,1.2,9606,100,200\n,unknown,1.3,9606,300,400"
        )
    ],
    "Metabolon": [
        (
            ",,,,SAMPLE NAME,s1,s2\nPATHWAY SORTORDER,BIOCHEMICAL,SUB PATHWAY,KEGG,Group HMDB,A,A\n"
            "1,x,Urea,,,100,200\n2,y,Urea,,,300,400"
        )
    ],
    "mzTab-M": [
        "MTD¦mzTab-version¦2.0.0-M\nMTD¦assay[1]¦s1\nMTD¦assay[2]¦s2\nSMH¦SML_ID¦abundance_assay[1]\n"
        "SML¦1¦null\nSFH¦SMF_ID¦abundance_assay[1]¦abundance_assay[2]\nSMF¦1¦100¦200\nSMF¦2¦300¦400",
        (
            "COM¦a comment\nMTD¦mzTab-version¦2.0.0-M\nMTD¦assay[1]¦s1\nMTD¦assay[2]-ms_run_ref¦ms_run[1]\n"
            "MTD¦ms_run[1]-location¦file:///runs/s2\n"
            "SMH¦SML_ID¦abundance_assay[1]¦abundance_assay[2]\nSML¦1¦100¦200\nCOM¦more\nSML¦2¦300¦400"
        ),
    ],
    "mwTab": [
        '#METABOLOMICS WORKBENCH\nCH:COLUMN¦"C18\nMS_METABOLITE_DATA_START\nSamples¦s1¦s2\n"x¦100¦200\n'
        "y¦300¦400\nMS_METABOLITE_DATA_END",
        (
            "#METABOLOMICS WORKBENCH\nVERSION¦1\nSUBJECT_SAMPLE_FACTORS¦-¦s1¦Diet:A\n"
            "NMR_METABOLITE_DATA_START\nSamples¦s1¦s2\nx¦100¦200\nx¦300¦400\nNMR_METABOLITE_DATA_END"
        ),
    ],
    "Long table": [
        "severity,values,metabolites,id\n0,100,x,s1\n0,300,y,s1\n1,200,x,s2\n1,400,y,s2",
        "Molecule,Replicate Name,Total Area,RT (min)\nx,s1,100,1.5\nx,s2,200,1.6\ny,s1,300,2.5\ny,s2,400,2.6",
        "row_id,variable,value\np1,s1,100\np2,s1,300\np1,s2,200\np2,s2,400",
        "sample,variable,value\ns1,p1,100\ns2,p1,200\ns1,p2,300\ns2,p2,400",
    ],
    "Table with samples in columns": [
        "FEATURE_ID,PEPMASS,SIGMA_SCORE,MaxIntensity,A_MeanIntensity,s1,s2\n1,90,,9,8,100,200\n2,91,4,9,8,300,400",
        "label,goodPeakCount,Alignment,medMz,compound,ppmDiff,s1,s2\n,2,7,90,x,1.5,100,200\n,2,9,91,y,2,300,400",
        "Compound,LOD,s1,s2,-log10(p),FC (A/B),Mean A,VIP score\nx,1,100,200,2,2,9,1\ny,1,300,400,3,1,9,2",
        "Molecule,s1 Total Area,s2 Total Area,s1 Retention Time,s2 Retention Time\n"
        "x,100,200,1,1\ny,300,400,2,2",
        "Method,Compound,s1,s2\nHILIC,x,100,200\nHILIC,y,300,400",
        "Name,m/z,s1,s2\nUnknown,90,100,200\nUnknown,91,300,400",
        "row_id,Name,s1,s2\n,-,-,-\np1,x,100,200\np2,y,300,400\nTotal,,400,600",
        (
            ",Name,Mass,Charge,p-value,Mean (control),s1,s2,Comment\n0,x,90.1,1,0.5,150,100,200,\n"
            "1,y,91.1,1,0.5,350,300,400,odd"
        ),
        "s1,s2,Compound\n100,200,x\n300,400,y",
        "mz,rt,s1,s2\n90.1,60,100,200\n90.1,70,300,400",
        "Sample,s1,s2\nalanine,100,200\ncitrate,300,400",
        "row_id,m/z,s1,s2\n,Da,,\np1,90,100,200\np2,91,300,400",
    ],
    "Table with samples in rows": [
        "Idx,SampleID,Day of sampling,alanine,citrate\n1,s1,3,100,300\n2,s2,4,200,400",
        "Group,Sample ID,Age,x,y\nA,s1,50,100,300\nB,s2,60,200,400",
        ",C00031,C00022\ns1,100,300\ns2,200,400",
        "Sample,x,y\nKEGG,C00031,C00022\ns1,100,300\ns2,200,400",
    ],
}


@pytest.mark.parametrize(
    ("layout", "text"),
    [(name, text) for name, texts in TWO_BY_TWO.items() for text in texts],
    ids=lambda text: text[:24],
)
def test_layouts_are_known_by_what_defines_them(layout, text):
    study = read_study(tabs(text))
    assert study.layout == layout
    assert study.intensities.columns.tolist() == ["s1", "s2"]
    assert cells(study) == [[100, 200], [300, 400]]


def test_the_newer_metabolon_workbook_joins_its_three_sheets():
    book = workbook(
        {
            "Chemical Annotation": rows_of(
                "CHEM_ID,SUB_PATHWAY,CHEMICAL_NAME,KEGG,PUBCHEM\n50,TCA,citrate,C00158,311\n"
                "35,Urea,urea,,1176"
            ),
            "Sample Meta Data": rows_of(
                "PARENT_SAMPLE_NAME,BOX_NUMBER,GROUP_NAME\nM-3,1,B\nM-2,1,A\nM-1,2,A"
            ),
            "Log Transformed Data": rows_of("PARENT_SAMPLE_NAME,35,50\nM-1,0,0.1\nM-2,0.7,0\nM-3,1,0.2"),
            "Peak Area Data": rows_of("PARENT_SAMPLE_NAME,35,50\nM-1,100,300\nM-2,200,\nM-3,250,350"),
        }
    )
    study = read_study(book)
    assert cells(study) == [[100, 200, 250], [300, -1, 350]]
    assert study.features.to_dict("index") == {
        "35": {"name": "urea", "set": "Urea"},
        "50": {"name": "citrate", "set": "TCA"},
    }
    assert (pairs(study), study.groups.tolist()) == ([("50", "C00158")], ["A", "A", "B"])
    assert read_study(book, sheet="Log Transformed Data").scale == "log"


@pytest.mark.parametrize(
    ("heading", "seconds"), [("RT [min]", 150), ("rt (s)", 2.5), ("Retention time", 150)]
)
def test_retention_times_become_seconds(heading, seconds):
    study = read_study(file(f"row_id,{heading},s1,s2\np1,2.5,100,200\n"))
    assert study.features["rt"].tolist() == [seconds]
    assert noted(study, "has no unit") == (heading == "Retention time")


@pytest.mark.parametrize(
    "text",
    [
        "Sample,s1,s2,s3,s4\nOutcome x,0,0,1,1\nalanine,10.5,11,12,13\ncitrate,200,210,220,230",
        "Sample,Muscle loss,alanine,citrate\ns1,0,10.5,200\ns2,0,11,210\ns3,1,12,220\ns4,1,13,230",
        "row_id,s1,s2,s3,s4\nBatch,1,2,1,2\nClass,0,0,1,1\nalanine,10.5,11,12,13\ncitrate,200,210,220,230",
    ],
)
def test_groups_written_as_numbers_are_no_feature(text):
    study = read_study(file(text))
    assert study.intensities.index.tolist() == ["alanine", "citrate"]
    assert study.groups.tolist() == ["0", "0", "1", "1"]


@pytest.mark.parametrize(
    "text",
    [
        ",A,,B,\nMetabolite,s1,s2,s3,s4\nx,100,200,300,400",
        ",,,,Order,4,3,2,1\n,,,,Diet,A,A,B,B\nName,m/z,RT,KEGG,CAS,s1,s2,s3,s4\nx,90,1,,,100,200,300,400",
    ],
)
def test_groups_above_the_header(text):
    assert read_study(file(text)).groups.to_dict() == {"s1": "A", "s2": "A", "s3": "B", "s4": "B"}


def test_a_column_that_is_passed_over_is_named_and_a_design_brings_it_back():
    source = file("row_id,Max dose,Low dose,blank\np1,100,200,3\np2,300,400,4")
    assert noted(read_study(source), "Not read as samples: the columns 'Max dose'")
    design = pd.Series(["a", "b"], ["Max dose", "Low dose"])
    assert read_study(source, design=design).intensities.shape == (2, 3)
    assert noted(read_study(file("id_number,rtime,s1,Max\nF1,60,100,200")), "the columns 'Max'")


def test_values_below_a_limit_are_missing_with_a_note():
    study = read_study(file("row_id,s1,s2\np1,<0.5,200\np2,< LLOD,400"))
    assert cells(study) == [[-1, 200], [-1, 400]]
    assert noted(study, "2 cells marked as below a limit")


def test_a_sample_with_a_group_is_one_whatever_it_is_called():
    study = read_study(file("row_id,mz,4C,RT\ngroup,,cold,warm\np1,90.1,100,200\n"))
    assert study.groups.to_dict() == {"4C": "cold", "RT": "warm"}


def test_subjects_measured_twice_are_two_samples():
    study = read_study(file("subject,time,alanine,citrate\nm1,0,10,200\nm1,7,11,210\nm2,0,12,220\n"))
    assert study.design["subject"].to_dict() == {"m1@0": "m1", "m1@7": "m1", "m2@0": "m2"}


def test_a_table_that_could_be_either_way_round_is_asked_about():
    values = np.array([1e2, 1e4, 1e6, 1e8]) * np.random.default_rng(0).uniform(1, 2, size=(9, 4))
    frame = pd.DataFrame(values.round(), index=[f"x{at}" for at in range(9)], columns=list("ABCD"))
    source = file(frame.to_csv())
    with pytest.raises(InputError, match=r"either way round.*orientation"):
        read_study(source)
    assert read_study(source, orientation="columns").intensities.shape == (9, 4)
    assert read_study(source, orientation="rows").intensities.shape == (4, 9)
    assert read_study(source, design=pd.Series("a", index=frame.index)).intensities.shape == (4, 9)


BIOCRATES = """\
#MetIDQ Concentration [µM]
Plate Bar Code,Sample Type,Sample Identification,Group,Measurement Time,Ala,Ala Status,C0,C0 Status
,,,,Class,aminoacids,,acylcarnitines,
,,,,LOD (calc.) 1001/1 [µM],1.5,,4.1,
,,,,ULOQ 1001/1 [µM],1600,,120,
1001-1,Blank,,,2024.01.05,NA,Valid,NA,Valid
1001-1,Sample,m1,Control,2024.01.05,310,Valid,3.5,< LOD
1001-1,QC Level 2,QC2,,2024.01.05,500,Valid,40,Valid
1001-1,QC Level 2,QC2,,2024.01.05,510,Valid,41,Valid
1001-1,Sample,m2,Case,2024.01.05,420,Valid,< LOD,< LOD
#MetIDQ Analyte Intensity [cps]
1001-1,Sample,m1,Control,2024.01.05,90000,Valid,70000,Valid
"""


def test_biocrates():
    study = read_study(file(BIOCRATES))
    assert (study.layout, study.scale, study.group_sizes) == ("Biocrates", "raw", {"Case": 1, "Control": 1})
    assert study.intensities.columns.tolist() == ["Blank", "m1", "QC2", "QC2 (2)", "m2"]
    assert cells(study) == [[-1, 310, 500, 510, 420], [-1, 3.5, 40, 41, -1]]
    assert sorted(load_library(study).sets) == ["acylcarnitines", "aminoacids"]
    assert noted(study, "'LOD (calc.) 1001/1 [µM]'")
    assert noted(study, "Only the first table was read")


def test_biocrates_never_takes_one_sample_for_two():
    with pytest.raises(InputError, match="the sample 'm1' is repeated, in line 7 and line 10"):
        read_study(file(BIOCRATES.replace("m2", "m1")))


@pytest.mark.parametrize("by_file", [False, True])
def test_peaks_numbered_within_each_file_are_aligned_by_id(by_file):
    rows = [
        (at, name, 1000 * (at + 1), (at + shift) % 250)
        for at in range(250)
        for shift, name in enumerate("ab")
    ]
    rows.sort(key=lambda row: row[by_file])
    study = read_study(
        tabs("ID¦File¦Height¦PeakID\n" + "".join("{}¦{}¦{}¦{}\n".format(*row) for row in rows))
    )
    assert cells(study) == [[1000 * at] * 2 for at in range(1, 251)]
    assert noted(study, "features from 'ID'")


def test_a_long_table_keeps_its_peak_ids_beside_row_numbers():
    study = read_study(file("id,sample,peak_id,area\n1,a,7,100\n2,a,8,200\n3,b,7,300\n4,b,8,400\n"))
    assert cells(study) == [[100, 300], [200, 400]]
