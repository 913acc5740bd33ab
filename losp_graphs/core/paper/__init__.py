"""The stages of LOSP as published: sampling, walks, subspace, the l1 problem and the sweep."""
