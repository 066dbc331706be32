"""Private: model in, evaluator out. The only place with compiled kernels."""

from .._door import open_door

__getattr__, __dir__, __all__ = open_door(
    __name__,
    {
        "collapsing": "Piece collapsed",
        "compiler": (
            "compile_cut_sets compile_frequencies compile_given compile_nodes compile_sequences compile_top "
            "compile_unions cut_sets_of"
        ),
        "conditionals": "CANCELS Conditionals Conditioner",
        "corners": "corner_risks",
        "evaluator": "Evaluator",
        "sequences": "Sequences",
        "diagrams.cut_off": "CutSetSums",
        "diagrams.cut_set_unions": "union_probabilities",
        "diagrams.cut_sets": "CutSetDiagram",
        "diagrams.diagram": "Diagram",
        "diagrams.race": "TooLarge",
        "kernels.ahead": "compile_into compile_missing",
        "logic.expansion": "Logic NO_INITIATOR",
        "passes": "double_double",
        "statistics": "rank_kernels score_kernels",
        "statistics.score_kernels": "normal_scores",
        "statistics.select_kernels": "percentiles",
        "statistics.sum_kernels": "weighted_sums",
    },
)
