"""Private: model in, evaluator out. The only place with compiled kernels."""
