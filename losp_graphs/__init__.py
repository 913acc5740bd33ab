"""Local community detection: from a few seed nodes to the rest of their community."""

from . import baselines, evaluation
from .api import _old_paths
from .api.batch import losp_communities
from .api.candidates import losp_candidates
from .api.community import losp_community, losp_expansion
from .api.cover import losp_communities_of, losp_cover
from .api.graphs import prepare, read_graph
from .api.interop import register, to_vertex_cover
from .api.labels import losp_labels
from .api.seed_checks import check_seeds
from .api.tuning import tune
from .api.warming import warm_up
from .lazy import LazyGraph
from .prepared import PreparedGraph
from .results.candidates import Candidates
from .results.expansion import Expansion
from .results.labels import Labels
from .results.seed_check import SeedCheck
from .verification import verify

__version__ = "0.3.0"

__all__ = [
    "Candidates",
    "Expansion",
    "Labels",
    "LazyGraph",
    "PreparedGraph",
    "SeedCheck",
    "baselines",
    "check_seeds",
    "evaluation",
    "losp_candidates",
    "losp_communities",
    "losp_communities_of",
    "losp_community",
    "losp_cover",
    "losp_expansion",
    "losp_labels",
    "prepare",
    "read_graph",
    "register",
    "to_vertex_cover",
    "tune",
    "verify",
    "warm_up",
]

_old_paths.restore_old_paths(__name__)
