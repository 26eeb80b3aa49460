"""What an entry can be flagged for."""

from enum import IntFlag, auto


class Flag(IntFlag):
    """A doubt about an entry, or a state of its pair. The name in lower case is the stable code of the warning."""

    SHORTER = auto()
    HALF_LENGTH = auto()
    WRONG_UNIT = auto()
    SWAPPED = auto()
    JUMP = auto()
    FUTURE_DATE = auto()
    BEFORE_INSTALLATION = auto()
    COUNT_MISMATCH = auto()
    COUNT_BACKWARDS = auto()
    UNUSUAL_INSTALLATION = auto()
    SAME_DAY_GROWTH = auto()
    LOT_CHANGED = auto()  # found in the records, not by the solver
    HEAVY_VEHICLE = auto()  # of an entry in the traffic log
    COUPON_SPENT = auto()
    BEYOND_TOUGHNESS = auto()
    NEAR_TOUGHNESS = auto()
    NO_SOLUTION = auto()
    STALLED = auto()
    ONE_COUPON = auto()
    AMBIGUOUS = auto()
    BELOW_PRECRACK = auto()
    BELOW_LOGGED_TRAFFIC = auto()
    UNRESOLVED = auto()

    @property
    def code(self) -> str:
        return str(self.name).lower()

    @property
    def label(self) -> str:
        return self.code.replace("_", " ")


# A doubt says that an entry may be a mistake, and stands until someone confirms or corrects it.
# The other flags describe the state of the pair, and the latest reading's are the ones that hold.
DOUBTS = Flag(Flag.COUPON_SPENT - 1)  # every flag that is listed before COUPON_SPENT
