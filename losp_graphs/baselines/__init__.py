"""The methods that the LOSP paper compares with, on the same graphs and seeds."""

from .diffusions import heat_kernel_community, pagerank_community
from .lemon import lemon_community
from .pgdc import pgdc_community

__all__ = ["heat_kernel_community", "lemon_community", "pagerank_community", "pgdc_community"]
