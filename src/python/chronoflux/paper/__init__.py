"""The studies of Danieli and MacLachlan (arXiv 2104.09404), drawn in the paper's panel layout."""
