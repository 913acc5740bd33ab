"""The places where earlier releases defined a name. Their programs and pickles look there."""

import sys
from collections.abc import Mapping
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from typing import Any

from ..files.saved import SavedFile
from ..prepared import PreparedGraph, as_prepared
from ..query.options import Options
from ..results.expansion import Expansion
from .batch import losp_communities
from .community import losp_community, losp_expansion
from .cover import losp_communities_of, losp_cover
from .graphs import prepare, read_graph
from .interop import register, to_vertex_cover
from .tuning import tune
from .warming import warm_up

OLD_PATHS: Mapping[str, Any] = {
    "adapters.PreparedGraph": PreparedGraph,
    "adapters.prepared.PreparedGraph": PreparedGraph,
    "adapters.prepared._reopened": lambda file: as_prepared(file.reopen()),
    "adapters.storage.Identity": SavedFile,
    "api.losp_community": losp_community,
    "api.losp_expansion": losp_expansion,
    "api.prepare": prepare,
    "api.read_graph": read_graph,
    "batch.losp_communities": losp_communities,
    "cover.losp_communities_of": losp_communities_of,
    "cover.losp_cover": losp_cover,
    "expansion.Expansion": Expansion,
    "files.read_graph": read_graph,
    "hosts.register": register,
    "hosts.to_vertex_cover": to_vertex_cover,
    "interop.register": register,
    "interop.to_vertex_cover": to_vertex_cover,
    "options.Options": Options,
    "tuning.tune": tune,
    "warming.warm_up": warm_up,
}


def restore_old_paths(package: str) -> None:
    """Put each name at its old place in `package`, in a module made for it if that is gone."""
    for path, value in OLD_PATHS.items():
        module, _, name = f"{package}.{path}".rpartition(".")
        if module not in sys.modules:
            sys.modules[module] = module_from_spec(ModuleSpec(module, None))
            parent, _, child = module.rpartition(".")
            setattr(sys.modules[parent], child, sys.modules[module])
        setattr(sys.modules[module], name, value)
