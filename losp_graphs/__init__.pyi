from . import baselines as baselines
from . import evaluation as evaluation
from . import testing as testing
from .adapters import PreparedGraph as PreparedGraph
from .api.batch import losp_communities as losp_communities
from .api.candidates import losp_candidates as losp_candidates
from .api.community import losp_community as losp_community
from .api.community import losp_expansion as losp_expansion
from .api.cover import losp_communities_of as losp_communities_of
from .api.cover import losp_cover as losp_cover
from .api.graphs import prepare as prepare
from .api.interop import register as register
from .api.interop import to_vertex_cover as to_vertex_cover
from .api.labels import losp_labels as losp_labels
from .api.seed_checks import check_seeds as check_seeds
from .api.tuning import tune as tune
from .api.warming import warm_up as warm_up
from .files import read_graph as read_graph
from .lazy import LazyGraph as LazyGraph
from .results.candidates import Candidates as Candidates
from .results.expansion import Expansion as Expansion
from .results.labels import Labels as Labels
from .results.seed_check import SeedCheck as SeedCheck
from .verification import verify as verify

__version__: str
