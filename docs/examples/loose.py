"""The paper's reduction with a target that is too loose."""

from fractions import Fraction

from certcheck import paper_reduction


def construction(numbers):
    instance, target = paper_reduction(numbers)
    return instance, target + Fraction(1, 4)
