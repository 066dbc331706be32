from .collapsing import Piece as Piece, collapsed as collapsed
from .compiler import (
    compile_cut_sets as compile_cut_sets,
    compile_frequencies as compile_frequencies,
    compile_given as compile_given,
    compile_nodes as compile_nodes,
    compile_sequences as compile_sequences,
    compile_top as compile_top,
    compile_unions as compile_unions,
    cut_sets_of as cut_sets_of,
)
from .conditionals import CANCELS as CANCELS, Conditionals as Conditionals, Conditioner as Conditioner
from .corners import corner_risks as corner_risks
from .diagrams.cut_off import CutSetSums as CutSetSums
from .diagrams.cut_set_unions import union_probabilities as union_probabilities
from .diagrams.cut_sets import CutSetDiagram as CutSetDiagram
from .diagrams.diagram import Diagram as Diagram
from .diagrams.race import TooLarge as TooLarge
from .evaluator import Evaluator as Evaluator
from .kernels.ahead import compile_into as compile_into, compile_missing as compile_missing
from .logic.expansion import NO_INITIATOR as NO_INITIATOR, Logic as Logic
from .passes import double_double as double_double
from .sequences import Sequences as Sequences
from .statistics import rank_kernels as rank_kernels, score_kernels as score_kernels
from .statistics.score_kernels import normal_scores as normal_scores
from .statistics.select_kernels import percentiles as percentiles
from .statistics.sum_kernels import weighted_sums as weighted_sums
