"""The `leaderboard` section."""

from iqabook.parameters.base import Section


class Leaderboard(Section):
    """The `baselines`, and `further` datasets: public ones, or simulated_distortions."""

    further: tuple[str, ...]
    baselines: tuple[str, ...]
