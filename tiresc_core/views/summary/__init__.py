"""A plan in words and headline figures, for the dashboard, the terminal, the report and the slides alike."""

from ...plan.measures.gap import proof, room_to_improve
from .books import books_sentence, books_summary
from .goals import outside_levels
from .key_figures import Tile, hover_text, money_tiles, tiles
from .lead import recommendation, what_it_does
from .phrases import goal_text, horizon, points
from .serving import SPREADING_RULE, collection_sentence, losing_towns, serving_sentence, towns_lose
from .solving import NO_GOOD_PLAN, how_solved, progress_text, solver_status
from .terminal import study_summary, terminal_summary
from .today import today_phrase, today_sentence, working_today

__all__ = [
    "NO_GOOD_PLAN",
    "SPREADING_RULE",
    "Tile",
    "books_sentence",
    "books_summary",
    "collection_sentence",
    "goal_text",
    "horizon",
    "hover_text",
    "how_solved",
    "losing_towns",
    "money_tiles",
    "outside_levels",
    "points",
    "progress_text",
    "proof",
    "recommendation",
    "room_to_improve",
    "serving_sentence",
    "solver_status",
    "study_summary",
    "terminal_summary",
    "tiles",
    "today_phrase",
    "today_sentence",
    "towns_lose",
    "what_it_does",
    "working_today",
]
