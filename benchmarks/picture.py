"""Draw the README's picture, and with Chromium on the path that of the page too."""

import os
import shutil
import subprocess
import tempfile

import networkx as nx

from losp_graphs import losp_expansion

expansion = losp_expansion(nx.les_miserables_graph(), ["Babet", "Brujon", "Claquesous"])
expansion.plot().savefig("docs/images/gang.png", dpi=85)

if chromium := shutil.which("chromium"):
    with tempfile.TemporaryDirectory() as folder:
        expansion.to_html(f"{folder}/page.html")
        flags = ["--headless", "--disable-background-networking", "--window-size=1100,860"]
        flags += [f"--user-data-dir={folder}", "--screenshot=docs/images/page.png"]
        flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        subprocess.run([chromium, *flags, f"file://{folder}/page.html"], check=True)
