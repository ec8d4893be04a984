"""The live page as text, under the names by which earlier chapters ask for it."""

from collections.abc import Sequence

from rbo_flp._legacy.experiments_game import Game
from rbo_flp.book.live import live_page
from rbo_flp.problem.instance import Instance
from rbo_flp.results.result import Result


def live(
    instance: Instance,
    gamma: int = 1,
    gammas: Sequence[int] | None = None,
    seed: int | None = None,
) -> str:
    return str(live_page(instance, gamma, gammas, seed).data)


def explorer(results: Sequence[Result], penalties: Sequence[str], start: tuple[int, int]) -> str:
    """`results` run through the penalties, then the models, then Γ."""
    gammas = sorted({result.gamma for result in results})
    instance = results[start[1] * len(results) // len(penalties)].instance
    return live(instance, gammas[start[0]], gammas)


def designer(game: Game, gamma: int) -> str:
    """`gamma` is a place in `game.gammas`."""
    return str(live_page(game.instance, game.gammas[gamma], game.gammas, view="game").data)


def libraries() -> str:
    """Nothing to show, since each page brings its own scripts."""
    return "<span hidden></span>"
