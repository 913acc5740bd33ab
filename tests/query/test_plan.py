"""The options: where they stand, and which of them have no effect beside others."""

import inspect
import warnings

import networkx as nx
import pytest

import losp_graphs
from losp_graphs import losp_communities, losp_community, losp_cover, losp_expansion

G = nx.barbell_graph(5, 0)


@pytest.mark.parametrize(
    "name",
    [
        "losp_community",
        "losp_expansion",
        "losp_communities",
        "losp_communities_of",
        "losp_cover",
        "check_seeds",
    ],
)
def test_the_size_options_stand_in_the_signature(name):
    parameters = inspect.signature(getattr(losp_graphs, name)).parameters
    assert {"max_size", "expected_size", "resolution", "size_bound"} <= parameters.keys()


@pytest.mark.parametrize(
    "call",
    [
        lambda **options: losp_community(G, 0, **options),
        lambda **options: losp_communities(G, range(10), **options),
        lambda **options: losp_cover(G, **options),
    ],
    ids=["one", "batch", "cover"],
)
@pytest.mark.parametrize(
    ("given", "beside", "message"),
    [
        ({"beta": 2}, {}, r"beta=2.0 has no effect with refine=True; .* give refine=False"),
        ({"steps": 5}, {"subspace": "eigen"}, "steps=5 has no effect with subspace='eigen'"),
        ({"walk": "pagerank"}, {"subspace": "eigen"}, "walk='pagerank' has no effect"),
        ({"max_sample": 3}, {"sampling": False}, "max_sample=3 has no effect with sampling=False"),
    ],
)
def test_an_option_without_effect_warns_once(call, given, beside, message):
    with pytest.warns(UserWarning, match=message) as caught:
        found = call(**given, **beside)
    assert [warning.filename for warning in caught] == [__file__]
    assert found == call(**beside)


@pytest.mark.parametrize("given", [{}, {"refine": False, "beta": 2}, {"subspace": "eigen"}])
def test_the_options_of_a_result_can_be_given_again_without_a_warning(given):
    with warnings.catch_warnings(action="error", category=UserWarning):
        expansion = losp_expansion(G, 0, **given)
        assert losp_community(G, 0, **expansion.options) == expansion.nodes
