"""One small graph in each text format."""

EDGES = [("Zoë", "Bo", 2), ("Zoë", "Cy", 3), ("Bo", "Cy", 4), ("Cy", "Di", 1), ("Di", "Ed", 5)]
NAMES = ["Zoë", "Bo", "Cy", "Di", "Ed"]
CELLS = [[0, 2, 3, 0, 0], [2, 0, 4, 0, 0], [3, 4, 0, 1, 0], [0, 0, 1, 0, 5], [0, 0, 0, 5, 0]]


def edges(form, joint=""):
    """Fill in each edge's names, weight, numbers from 0 (i, j) and numbers from 1 (I, J)."""
    numbered = [(u, v, w, NAMES.index(u), NAMES.index(v)) for u, v, w in EDGES]
    return joint.join(
        form.format(u, v, w, i=i, j=j, I=i + 1, J=j + 1) for u, v, w, i, j in numbered
    )


def nodes(form, joint=""):
    rows = zip(NAMES, (" ".join(map(str, row)) for row in CELLS), strict=True)
    return joint.join(
        form.format(name, i=i, I=i + 1, row=row) for i, (name, row) in enumerate(rows)
    )


NAMED = EDGES
UNWEIGHTED = [edge[:2] for edge in EDGES]
FROM_0 = [(NAMES.index(u), NAMES.index(v), w) for u, v, w in EDGES]
FROM_1 = [(u + 1, v + 1, w) for u, v, w in FROM_0]

# Each format's name, its text, and its edges.
TEXTS = {
    "edgelist": ("from to weight\n" + edges("{} {} {}\n"), NAMED),
    "matrix": ("name " + " ".join(NAMES) + "\n" + nodes("{} {row}\n"), NAMED),
    "metis": ("5 5 1\n2 2 3 3\n1 2 3 4\n1 3 2 4 4 1\n3 1 5 5\n4 5\n", FROM_1),
    "smat": ("5 5 5\n" + edges("{i} {j} {2}\n"), FROM_0),
    "sif": ("Zoë pp Bo Cy\nBo pd Cy\nDi pp Cy Ed\n", UNWEIGHTED),
    "adjlist": ("Cy Zoë Bo Di\nZoë Bo\nBo\nDi Ed\nEd\n", UNWEIGHTED),
    "konect": ("% sym posweighted\n% 5 5 5\n" + edges("{I} {J} {2}\n"), FROM_1),
    "lgl": ("# Zoë\nBo 2\nCy 3\n# Bo\nCy 4\n# Di\nCy\nEd 5\n", NAMED),
    "multiline_adjlist": (edges("{} 1\n{} {{'weight': {}}}\n"), NAMED),
    "mtx": (
        "%%MatrixMarket matrix coordinate real general\n5 5 5\n" + edges("{I} {J} {2}\n"),
        FROM_0,
    ),
    "pajek": ("*Vertices 5\n" + nodes('{I} "{}"\n') + "*Edges\n" + edges("{I} {J} {2}\n"), NAMED),
    "dimacs": ("c a graph\np max 5 5\n" + edges("a {I} {J} {2}\n"), FROM_1),
    "leda": (
        "LEDA.GRAPH\nstring\nint\n-2\n5\n"
        + nodes("|{{{}}}|\n")
        + "5\n"
        + edges("{I} {J} 0 |{{{2}}}|\n"),
        NAMED,
    ),
    "dl": ("dl n=5\nlabels:\n" + nodes("{}\n") + "data:\n" + nodes("{row}\n"), NAMED),
    "dot": ("graph G {\n" + edges('"{}" -- {} [weight={}];\n') + "}\n", NAMED),
    "gml": (
        "graph [\n"
        + nodes('node [ id {i} label "{}" ]\n')
        + edges("edge [ source {i} target {j} weight {2} ]\n")
        + "]\n",
        NAMED,
    ),
    "json": (
        '{"nodes": ['
        + nodes('{{"id": "{}"}}', ",\n")
        + '],\n"links": ['
        + edges('{{"source": "{}", "target": "{}", "weight": {}}}', ",\n")
        + "]}\n",
        NAMED,
    ),
    "graphml": (
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml>\n'
        + '<key id="w" attr.name="weight"/>\n<graph>\n'
        + nodes('<node id="{}"/>\n')
        + edges('<edge source="{}" target="{}"><data key="w">{}</data></edge>\n')
        + "</graph>\n</graphml>\n",
        NAMED,
    ),
    "gexf": (
        "<gexf>\n<graph>\n<nodes>\n"
        + nodes('<node id="{}"/>\n')
        + "</nodes>\n<edges>\n"
        + edges('<edge source="{}" target="{}" weight="{}"/>\n')
        + "</edges>\n</graph>\n</gexf>\n",
        NAMED,
    ),
    "cx": (
        '[{"CXVersion": "2.0"},\n{"nodes": [\n'
        + nodes('{{"id": "{}"}},\n').removesuffix(",\n")
        + ']},\n{"edges": [\n'
        + edges('{{"s": "{}", "t": "{}", "v": {{"weight": {}}}}}', ",\n")
        + "]}]\n",
        NAMED,
    ),
    "mpx": (
        "#TYPE multiplex\n#EDGE ATTRIBUTES\nweight,NUMERIC\n#EDGES\n" + edges("{},{},work,{}\n"),
        NAMED,
    ),
    "multiplex": (edges("1 {I} {J} {2}.0\n"), FROM_1),
    "graph6": (">>graph6<<DxC\n", [edge[:2] for edge in FROM_0]),
}
