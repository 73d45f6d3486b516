"""What a subject declares about itself, so that the model can be tighter and the search quicker.

Every default claims nothing. So a subject that declares nothing may be solved slowly, but never wrongly.
"""

from enum import Enum, Flag, StrEnum, auto


class Assumption(Flag):
    """A fact that tightens bounds and cuts. It is used only if every subject says that it `keeps` it true."""

    NONE = 0
    # A centre hauls on exactly what it collects, for each tire and period.
    HAUL_EQUALS_COLLECTION = auto()
    # A centre delivers what it is supplied in the same period, and only its price rewards a surplus tire.
    FLOWS_FOLLOW_ORDERS = auto()
    ALL = HAUL_EQUALS_COLLECTION | FLOWS_FOLLOW_ORDERS


class Axis(StrEnum):
    """The axes along which the large search may merge like members. No bound rests on a merge, so none can be wrong."""

    CUSTOMER = "customer"
    SOURCE = "source"
    BUYER = "buyer"
    TIRE = "tire"
    PERIOD = "period"
    SCENARIO = "scenario"


class Role(Enum):
    """What the search may assume of a quantity."""

    PLAIN = auto()  # nothing
    SITE = auto()  # a binary, by site and period: whether the site is open
    ZONE = auto()  # a binary that ties one town to one centre in a period
    COUNT = auto()  # a whole number that the binaries settle
    TOWN_LANE = auto()  # a flow between a town and a site, of which a plan uses few
    SHIPMENT = auto()  # the flow that `FlowBounds.runaway` holds down


class RuleKind(StrEnum):
    FIRM = "firm"
    WAIVABLE = "waived"  # a lenient solve, such as today's, drops it. Its rows must have the form "… <= …"
    CUT = "cut"  # a valid inequality: no plan with whole decisions breaks it, so it may be left out
