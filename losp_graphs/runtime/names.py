"""Names that are imported at their first use, so that ``losp --help`` waits for no library.

They are the public names, and the same things at the places where earlier releases defined them.
Those releases' programs and pickles look there.
"""

# Our libraries need these two, which cannot be imported once the main thread has ended.
import concurrent.futures.process
import concurrent.futures.thread  # noqa: F401
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, module_from_spec
from typing import Any

PACKAGE = __name__.partition(".")[0]
# Each public name, and the module that defines it.
PUBLIC = {
    "Candidates": "results.candidates",
    "Expansion": "results.expansion",
    "Labels": "results.labels",
    "LazyGraph": "lazy",
    "PreparedGraph": "prepared",
    "SeedCheck": "results.seed_check",
    "check_seeds": "api.seed_checks",
    "losp_candidates": "api.candidates",
    "losp_communities": "api.batch",
    "losp_communities_of": "api.cover",
    "losp_community": "api.community",
    "losp_cover": "api.cover",
    "losp_expansion": "api.community",
    "losp_labels": "api.labels",
    "prepare": "api.graphs",
    "read_graph": "api.graphs",
    "register": "api.interop",
    "to_vertex_cover": "api.interop",
    "tune": "api.tuning",
    "verify": "verification",
    "warm_up": "api.warming",
}
# The names that a release had in a module. These modules still exist, and call `lazy_names`:
MOVED = {
    "adapters": ["PreparedGraph"],
    "api": ["losp_community", "losp_expansion", "prepare", "read_graph"],
    "files": ["read_graph"],
}
# And these are gone:
GONE = {
    "adapters.prepared": ["PreparedGraph", "_reopened"],
    "adapters.storage": ["Identity"],
    "batch": ["losp_communities"],
    "cover": ["losp_communities_of", "losp_cover"],
    "expansion": ["Expansion"],
    "hosts": ["register", "to_vertex_cover"],
    "interop": ["register", "to_vertex_cover"],
    "options": ["Options"],
    "tuning": ["tune"],
    "warming": ["warm_up"],
}
_PATHS = {name: f"{module}.{name}" for name, module in PUBLIC.items()} | {
    "_reopened": "prepared.reopened",
    "Identity": "files.saved.SavedFile",
    "Options": "query.options.Options",
}
_IMPORTING = threading.RLock()  # Threads that enter a package at two places can deadlock.


def lazy_names(module: str) -> Callable[[str], Any]:
    """Return the ``__getattr__`` of `module`. It also imports any module below that one."""
    names = {"": PUBLIC, **MOVED, **GONE}[module.partition(".")[2]]

    def get(name: str) -> Any:
        namespace, below = vars(sys.modules[module]), f"{module}.{name}"
        if name in names:
            home, _, defined_as = _PATHS[name].rpartition(".")
            with _IMPORTING:
                namespace[name] = getattr(import_module(f"{PACKAGE}.{home}"), defined_as)
            return namespace[name]
        if "__path__" in namespace and name.isidentifier() and name[0] != "_" and find_spec(below):
            return import_module(below)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return get


def restore_gone_modules() -> None:
    """Let each of them be imported, with the names that it had."""
    for path, names in GONE.items():
        module = module_from_spec(ModuleSpec(f"{PACKAGE}.{path}", None))
        vars(module).update(__getattr__=lazy_names(module.__name__), __all__=names)
        sys.modules[module.__name__] = module
