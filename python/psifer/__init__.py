"""Iterative protein profile search.

    import psifer

    database = psifer.Database("sprot.psdb")
    result = psifer.search("MVHLTPEEKSAVTALWGKVNVDEVGGEALGRLLVVYPWTQRFF", database, rounds=3)
    print(result.hits[0].id, result.profile.scores.shape)
    result.save("query.pssm")

`search_many` streams a data set's results, `iterate` goes a round at a time, and `search_complex`
makes a structure predictor's input. Their keyword arguments are listed under `Settings`. Positions
are counted as in slices.

A file that cannot be read or written raises an `OSError`, and a wrong value or content a
`ValueError`. What is merely suspicious issues a `PsiferWarning`. Each round's figures go to the
logger "psifer" at the level INFO.
"""

from _psifer import native as _native
from _psifer.messages import PsiferWarning

from ._checkpoint import Checkpoint
from ._complex import Complex, search_complex
from ._database import Database
from ._hit import Alignment, Hit
from ._msa import Msa
from ._profile import Profile
from ._round import Round, save_report
from ._search import Iteration, iterate, search, search_many
from ._settings import ProfileSettings, Settings

__all__ = [
    "ALPHABET",
    "Alignment",
    "Checkpoint",
    "Complex",
    "Database",
    "Hit",
    "Iteration",
    "Msa",
    "Profile",
    "ProfileSettings",
    "PsiferWarning",
    "Round",
    "Settings",
    "iterate",
    "save_report",
    "search",
    "search_complex",
    "search_many",
]

__version__: str = _native.VERSION

ALPHABET: str = _native.ALPHABET
"""The amino acids, in the order of the columns of `Profile.scores` and `Profile.frequencies`."""
