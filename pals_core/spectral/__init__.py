"""Sets that are made from spectra: GNPS's molecular families and MS2LDA's Mass2Motifs.

files ─► Job ─► network, motif_links ─► families, motifs ─► Library
"""
