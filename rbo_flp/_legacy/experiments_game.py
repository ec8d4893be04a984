"""What `plots.playground.designer` takes. The page itself plays the game."""

from collections.abc import Sequence

from rbo_flp.problem.instance import Instance

MAX_SITES = 20  # the most that the page solves


class Game:
    def __init__(self, instance: Instance, gammas: Sequence[int]) -> None:
        self.instance, self.gammas = instance, list(gammas)
