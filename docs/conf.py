"""Settings for the manual's site: `sphinx-build -W docs build/docs`, with the extra `docs`."""

import losp_graphs

project = "losp_graphs"
release = losp_graphs.__version__
copyright = "the losp_graphs developers"

extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx_gallery.gen_gallery",
]
default_role = "code"
myst_heading_anchors = 3
# The docstrings give the types in words, and a class's page has its methods in full.
autodoc_typehints = "none"
autodoc_member_order = "bysource"
numpydoc_show_class_members = False
templates_path = ["_templates"]
exclude_patterns = ["_templates"]

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "ignore_pattern": r"karate\.py",  # The README's, which needs no extra.
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": float("inf"),
}

html_theme = "pydata_sphinx_theme"
html_title = f"losp_graphs {release}"
html_show_sourcelink = False
