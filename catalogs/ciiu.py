"""Economic activities, as Table 2 codes them: a section's letter and six digits."""

import re

from catalogs.snapshot import Catalogs


def is_known(code: str, catalogs: Catalogs) -> bool:
    """Whether the code's first two digits are a division of its section, or a loaded code begins it."""
    shaped = re.fullmatch(r"[A-Z][0-9]{6}", code) is not None
    return shaped and any(catalogs.ciiu.latest(code[:length]) for length in range(3, 8))
