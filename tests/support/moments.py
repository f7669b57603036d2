from datetime import datetime

from catalogs.periods import LIMA

LAST_MOMENT = datetime(2013, 8, 20, 23, 59, 59, tzinfo=LIMA)
"""Of the deadline for July 2013."""

TOO_LATE = datetime(2013, 8, 21, 0, 0, 0, tzinfo=LIMA)
