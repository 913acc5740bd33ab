"""The tables that describe the benchmark graphs, and credit those who published them."""

import datasets
import numpy as np
from tables import save_table

# What each row's communities are, and whose data it is.
CREDITS = {
    "dblp": ("authors at one venue", "SNAP; Yang and Leskovec, 2012"),
    "amazon_reduced": ("product categories", "as dblp; reduced by Zhang et al. (SEAL), 2020"),
    "youtube_sampled": ("user groups", "as dblp; sampled by Jia et al. (CommunityGAN), 2019"),
    "facebook_circles": ("circles of friends", "SNAP; McAuley and Leskovec, 2012"),
    "email_eu": ("departments", "SNAP; Yin, Benson, Leskovec and Gleich, 2017"),
    "high_school_w": ("school classes", "SocioPatterns; Mastrandrea et al., 2015"),
    "workplace13_w": ("departments", "SocioPatterns; Génois et al., 2015"),
    "football": ("conferences", "Girvan and Newman, 2002; corrected by Evans, 2010"),
    "openflights_w": ("countries", "OpenFlights"),
    "sfld": ("enzyme families", "Brown et al., 2006"),
    "ppi_mips": ("protein complexes", "MIPS; Pagel et al., 2005"),
    "ppi_krogan_core": ("protein complexes", "Krogan et al., 2006; CYC2008, Pu et al., 2009"),
    "ppi_krogan_core_w": ("protein complexes", "as ppi_krogan_core"),
    "ppi_krogan_ext": ("protein complexes", "as ppi_krogan_core"),
    "ppi_gavin": ("protein complexes", "Gavin et al., 2006; CYC2008"),
    "ppi_collins_w": ("protein complexes", "Collins et al., 2007; CYC2008"),
    "isobase_hs": ("gene functions", "IsoBase; Park et al., 2011; Gene Ontology"),
    "isobase_sc": ("gene functions", "as isobase_hs"),
    **dict.fromkeys(datasets.LFR, ("planted", "Lancichinetti and Fortunato's generator, 2009")),
    "astral_w": ("protein families", "ASTRAL protein domains"),
    "humap_corum_w": ("protein complexes", "hu.MAP, Drew et al., 2017; CORUM"),
    "disease_modules": ("genes of one disease", "Menche et al., 2015"),
    "human_brain_w": ("brain systems", "Human Connectome Project; Schaefer et al., 2018"),
    "word_association_w": ("word categories", "Nelson et al., 1998; THINGS, Hebart et al., 2019"),
    "wikispeedia": ("page categories", "West and Leskovec, 2012"),
    "product_space": ("product categories", "Hidalgo et al., 2007"),
    "faces_5nn": ("pictures of one face", "Samaria and Harter, 1994"),
    "yelp_bipartite": ("businesses in one city", "Yelp; prepared by Shi et al."),
    "diseasome_bipartite": ("classes of disease", "Goh et al., 2007"),
    "cora": ("topics", "McCallum et al., 2000; Sen et al., 2008"),
    "citeseer": ("topics", "Sen et al., 2008"),
    "pubmed": ("topics", "Namata et al., 2012"),
    "wiki": ("page categories", "Sen et al., 2008"),
    "polbooks": ("political camps", "V. Krebs"),
    "polblogs": ("political camps", "Adamic and Glance, 2005"),
    "fb_caltech36": ("student houses", "Facebook100; Traud, Mucha and Porter, 2012"),
    "fb_colgate88": ("class years", "as fb_caltech36"),
    "amazon_photo": ("product categories", "McAuley et al., 2015; Shchur et al., 2018"),
    "lastfm_asia": ("countries", "Rozemberczki and Sarkar, 2020"),
    "digits_10nn": ("pictures of one digit", "Alpaydin and Kaynak, 1998"),
    "malaria_genes": ("gene groups", "Larremore et al., 2013"),
    "human_fmri_w": ("brain systems", "as human_brain_w"),
    "cortex_cells_15nn": ("cell types", "osmFISH, Codeluppi et al., 2018"),
    "cortex_tissue": ("regions of tissue", "as cortex_cells_15nn"),
    "nyc_commuting_w": ("boroughs", "US Census; prepared by Liu et al., 2020"),
    "power_grid": ("zones", "PEGASE, Josz et al., 2016"),
    "london_tube": ("lines", "Transport for London"),
    "senate_votes": ("Congresses", "Voteview; Mucha et al., 2010"),
    "abcd": ("planted", "Kamiński, Prałat and Théberge, 2021"),
    "letters_10nn": ("pictures of one letter", "Frey and Slate, 1991"),
    "blogcatalog": ("interests", "Huang et al., 2017"),
    "cora_ml": ("topics", "McCallum et al., 2000; Bojchevski and Günnemann, 2018"),
    "uai_wiki": ("page categories", "the UAI2010 data set"),
}


def line(row: str) -> list[object]:
    graphs, (communities, credit) = datasets.row_datasets(row), CREDITS[row]
    domain = next(name for name, rows in datasets.DOMAINS.items() if row in rows)
    nodes, edges = np.mean([(len(data.graph), len(data.edges)) for data in graphs], axis=0)
    size = np.median([len(truth) for data in graphs for truth in data.truths()])
    name = row + " †" * (row in datasets.LATER_ROWS)
    return [name, domain, communities, *map(round, (nodes, edges, size)), credit]


if __name__ == "__main__":
    header = ["Benchmark", "Domain", "Communities", "Nodes", "Edges", "Median size", "Credit"]
    for size, rows in datasets.BY_SIZE.items():
        save_table(f"data-{size}", header, map(line, rows))
