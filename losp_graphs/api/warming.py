"""Compiling every kernel at once."""

import networkx as nx

from .. import baselines
from ..query.many import compile_batch_kernel
from ..query.options import checked_options
from ..query.plan import plan_for
from ..runtime.compiling import stop_interpreting
from .community import losp_expansion
from .cover import losp_cover
from .graphs import prepare


def warm_up() -> None:
    """Compile everything now, as for a container image or a benchmark.

    Without this, each part of the library is compiled only once there is enough work to repay
    the wait. The first call takes about a minute. It fills a cache on disk, so that later
    processes on the same kind of processor start at full speed, whether or not they call it.

    Examples
    --------
    >>> from losp_graphs import warm_up
    >>> warm_up()  # doctest: +SKIP
    """
    stop_interpreting()
    # Numba compiles what is called, so each kernel has to be reached by a small example.
    prepared = prepare(nx.ring_of_cliques(60, 5))
    compile_batch_kernel(prepared, plan_for(checked_options({}), for_many=True))
    weighted = nx.les_miserables_graph()
    losp_expansion({"all": weighted}, "Myriel", layer_weights={"all": 2})
    for G, seeds in [(prepared, [0, 1]), (weighted, ["Valjean", "Myriel"])]:
        for refine in (True, False):
            losp_expansion(G, seeds, refine=refine, size=60, sample_budget=10, max_sample=10)
            losp_expansion(G, seeds, refine=refine)
        losp_cover(G, progress=False)
        for name in baselines.__all__:
            getattr(baselines, name)(G, seeds)
