"""Local community detection: from a few seed nodes to the rest of their community."""

from . import baselines, evaluation
from .api import losp_community, losp_expansion, prepare, read_graph
from .batch import losp_communities
from .cover import losp_communities_of, losp_cover
from .expansion import Expansion
from .interop import register, to_vertex_cover
from .prepared import PreparedGraph
from .tuning import tune
from .verification import verify

__version__ = "0.2.0"

__all__ = [
    "Expansion",
    "PreparedGraph",
    "baselines",
    "evaluation",
    "losp_communities",
    "losp_communities_of",
    "losp_community",
    "losp_cover",
    "losp_expansion",
    "prepare",
    "read_graph",
    "register",
    "to_vertex_cover",
    "tune",
    "verify",
]
