"""The weights that ship, and what they were fitted on."""

import pytest

from losp_graphs.core.refinement import closeness
from losp_graphs.core.refinement.scorer import fitted_scorer, from_text
from training import datasets, weights

TEXT = weights.SHIPPED.read_text(encoding="ascii")


def test_the_features_are_those_that_the_weights_were_fitted_on():
    """If this fails, the ranking or a feature has changed: run `python -m training`."""
    assert weights.fingerprint() == pytest.approx(weights.recorded_fingerprint(TEXT), rel=1e-5)


def test_the_fingerprint_notices_a_small_change(monkeypatch):
    monkeypatch.setattr(closeness, "DEGREE_OFFSET", 1.05 * closeness.DEGREE_OFFSET)
    assert weights.fingerprint() != pytest.approx(weights.recorded_fingerprint(TEXT), rel=1e-5)


def test_the_weights_were_fitted_on_the_graphs_of_the_manifest():
    assert datasets.manifest_checksum() in TEXT


def test_written_weights_read_back():
    text = weights.to_text(fitted_scorer(), ["these graphs"])
    assert "\n# Fitted on: these graphs\n" in text
    for read, written in zip(from_text(text), fitted_scorer(), strict=True):
        assert [part.tolist() for part in read] == [part.tolist() for part in written]
