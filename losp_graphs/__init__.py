"""Local community detection: from a few seed nodes to the rest of their community."""

from . import baselines, evaluation
from .adapters import PreparedGraph
from .api import losp_community, losp_expansion, prepare
from .batch import losp_communities
from .expansion import Expansion
from .files import read_graph
from .hosts import register, to_vertex_cover
from .tuning import tune
from .verification import verify

__all__ = [
    "Expansion",
    "PreparedGraph",
    "baselines",
    "evaluation",
    "losp_communities",
    "losp_community",
    "losp_expansion",
    "prepare",
    "read_graph",
    "register",
    "to_vertex_cover",
    "tune",
    "verify",
]
