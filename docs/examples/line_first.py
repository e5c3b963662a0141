"""The train on the line always goes first."""

from certcheck import dispatch


def algorithm(instance):
    return dispatch(instance, lambda train, time, moves_made: 0)
