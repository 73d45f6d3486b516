"""Every table, column and setting of a case.

This one catalogue drives checking, the editors, help texts, the workbook template and the format page.

To add a column or a setting, add its field here, inside `_since(version, ...)`, and a field of the same name to its
typed form in inputs.py or settings.py. A test checks that the two agree. Its default must leave every earlier case's
plan as it was. `FORMAT_VERSION` follows from the highest version named here.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from ..terms import FLOWS

GOALS = ("profit", "satisfaction", "distance")
ROLES = ("factory", "distribution", "collection", "hybrid", "recycling", "warehouse")
EACH_REGION = "each"  # as an obligation's region: it holds in every region apart
LARGEST_NUMBER = 1e18
RECYCLING = "recycling"  # the route of a plant that names none: it takes every tire, listed in `routes` or not
RECOVERY = ("reuse", "material", "energy", "disposal")  # what a route can count as

Row = tuple[Any, ...]  # text, a float or None (blank) for each field of the table, in order
Tables = dict[str, tuple[Row, ...]]


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    help: str
    kind: Literal["name", "text", "number", "choice"] = "number"
    unit: str = ""
    key: bool = False
    required: bool = False
    default: float | str | None = None
    blank: str = ""  # what a blank means, where that is not a plain default
    refers: str | None = None
    choices: tuple[str, ...] = ()
    low: float = 0
    high: float = LARGEST_NUMBER
    since: int = 1  # the format that brought it
    later_choices: tuple[tuple[str, int], ...] = ()  # choices that a later format brought, each with that format

    def unit_in(self, currency: str) -> str:
        return self.unit.replace("money", currency or "money")

    @property
    def blank_means(self) -> str:
        if self.required:
            return "required"
        if self.blank:
            return self.blank
        if isinstance(self.default, float):
            return f"{self.default:g}"
        return self.default or "blank"

    def format_of(self, value: object) -> int:
        """The oldest format that can hold this value here."""
        if value is None or value == self.default:
            return 1
        for choice, version in self.later_choices:
            if value == choice:
                return version
        return self.since


@dataclass(frozen=True)
class Table:
    name: str
    label: str
    help: str
    fields: tuple[Field, ...]
    optional: bool = False
    defines: str | None = None  # the noun for the names that its first column introduces
    since: int = 1

    @cached_property
    def columns(self) -> tuple[str, ...]:
        return tuple(field.name for field in self.fields)

    @cached_property
    def shown(self) -> tuple[str, ...]:
        """The columns in the order that users get them: those of a later format after the earlier ones."""
        return tuple(field.name for field in sorted(self.fields, key=lambda field: field.since))

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """The columns that identify a row. They come first."""
        return tuple(field.name for field in self.fields if field.key)

    @cached_property
    def spread(self) -> tuple[Field, ...]:
        """The key columns in which a blank stands for every period or scenario."""
        return tuple(field for field in self.fields if field.key and field.refers in ("periods", "scenarios"))

    def field(self, name: str) -> Field:
        return self.fields[self.columns.index(name)]


def _name(name: str, label: str, help: str, refers: str | None = None) -> Field:
    return Field(name, label, help, "name", key=True, required=True, refers=refers)


def _needed(name: str, label: str, unit: str, help: str, **more: Any) -> Field:
    return Field(name, label, help, unit=unit, required=True, **more)


def _number(name: str, label: str, unit: str, help: str, default: float = 0, **more: Any) -> Field:
    return Field(name, label, help, unit=unit, default=float(default), **more)


def _choice(name: str, label: str, help: str, *choices: str) -> Field:
    return Field(name, label, help, "choice", default=choices[0], choices=choices)


def _since(version: int, *fields: Field) -> tuple[Field, ...]:
    return tuple(replace(field, since=version) for field in fields)


def _factor(name: str, label: str, what: str) -> Field:
    return _number(f"{name}_factor", f"{label} factor", "", f"Multiplies {what} in this scenario.", 1)


_PLACE = _name("place", "Town", "A town of the places table.", "places")
_TIRE = _name("tire", "Tire", "A tire of the tires table.", "tires")
_MATERIAL = _name("material", "Material", "A material of the materials table.", "materials")
_PERIOD = Field("period", "Period", "The period that the row is for.", "name", key=True, refers="periods", blank="all")
_SCENARIO = replace(
    _PERIOD, name="scenario", label="Scenario", help="The scenario that the row is for.", refers="scenarios"
)
_ROUTE = Field("route", "Route", "The way in which a recycling plant treats tires.", "name", default=RECYCLING)
_FROM = replace(_PLACE, name="from", label="From")
_TO = replace(_PLACE, name="to", label="To")
_FLOW = Field(
    "flow",
    "Flow",
    "supply: factory to centre. delivery: centre to customer. collection: town to centre. haul: centre to plant. "
    "sales: plant to buyer.",
    "choice",
    key=True,
    required=True,
    choices=FLOWS,
)
_TIRES = "tires per period"
_TONNES_IN = "tonnes of tires per period"
_PER_TIRE = "money per tire"
_PER_TIRE_KM = "money per tire-km"
_LEVEL: dict[str, Any] = {"blank": "from the payoff table", "low": -LARGEST_NUMBER, "unit": "money, share or tire-km"}

# fmt: off
TABLES = {table.name: table for table in (
    Table("periods", "Periods", "The periods of the plan, in time order.", (
        _name("period", "Period", "The period's name, such as 2027."),
        *_since(2, Field("budget", "Budget", "The most that may be spent on opening sites in this period.",
                         unit="money", blank="no limit")),
    ), defines="period"),
    Table("scenarios", "Scenarios", "The possible futures. Their probabilities sum to 1, within 0.001.", (
        _name("scenario", "Scenario", "The scenario's name."),
        _needed("probability", "Probability", "", "How likely this future is: above 0.", high=1.001),
        *_since(
            2,
            _factor("tire_demand", "Tire demand", "all tire demand"),
            _factor("material_demand", "Material demand", "all material demand"),
            _factor("used_tires", "Used tires", "the used tires, in each town and nationwide,"),
            _factor("tire_price", "Tire price", "the price of every tire"),
            _factor("material_price", "Material price", "the price of every material"),
            _factor("freight", "Freight", "every freight rate"),
        ),
    ), defines="scenario"),
    Table("places", "Towns", "Every town with a facility, a customer, used tires or a buyer.", (
        _name("place", "Town", "The town's name."),
        Field("latitude", "Latitude", "North is positive.", unit="degrees", low=-90, high=90, blank="looked up"),
        Field("longitude", "Longitude", "East is positive.", unit="degrees", low=-180, high=180, blank="looked up"),
        *_since(3, Field("region", "Region", "The state or province, for obligations that hold by region.", "name",
                         blank="none")),
    ), defines="place"),
    Table("facilities", "Sites", "Factories, centres and recycling plants, existing or candidate.", (
        _name("facility", "Site", "The site's name."),
        Field("role", "Role", "What the site does. A warehouse ships new tires while it is open, and a hybrid centre "
              "takes returns too. A distribution centre always ships.", "choice", required=True, choices=ROLES,
              later_choices=(("warehouse", 3),)),
        replace(_PLACE, key=False),
        _number("fixed_cost", "Opening cost", "money",
                "Paid once if the site opens. For a distribution centre, the cost of converting it to take returns."),
        _number("forward_min", "Least shipped", _TIRES,
                "The fewest new tires that an open warehouse or hybrid centre must ship."),
        Field("forward_max", "Most shipped", "The most new tires that a warehouse or a centre can ship.",
              unit=_TIRES, blank="required for warehouses, and distribution and hybrid centres"),
        _number("return_min", "Least returned", _TIRES, "The fewest used tires that an open centre must take."),
        _number("return_max", "Most returned", _TIRES, "The most used tires that an open centre can take."),
        _number("stretch", "Stretch", "share",
                "How far a factory or recycler can run above its largest capacity: 0.1 is 10%."),
        _choice("status", "Status", "Leave the decision to the solver, or force it.", "optional", "open", "closed"),
        *_since(
            2,
            _number("running_cost", "Running cost", "money per period", "Paid in each period that the site is open."),
            Field("life", "Life", "How long the investment lasts. What is left of it at the end counts as income.",
                  unit="periods", blank="nothing is left"),
            Field("earliest", "Earliest opening", "The first period in which the site can be open.", "name",
                  refers="periods", blank="the first period"),
            Field("group", "Group", "A name that sites share, such as the sizes of one plant, for site_limits.", "name",
                  blank="none"),
            replace(_ROUTE, refers="routes"),
            _number("intake_min", "Least intake", _TONNES_IN, "The least that an open recycling plant must take."),
            Field("intake_max", "Most intake", "The most that a recycling plant can take.", unit=_TONNES_IN,
                  blank="no limit"),
        ),
        *_since(
            3,
            _choice("existing", "Existing", "Yes for a site that is open today. The plan keeps it or closes it.",
                    "no", "yes"),
            _number("closing_cost", "Closing cost", "money",
                    "Paid once if an existing site closes. Negative when it can be sold.", low=-LARGEST_NUMBER),
            Field("needs", "Needs", "Another site that must be open whenever this one is.", "name",
                  refers="facilities", blank="none"),
            _number("forward_handling", "Handling of new tires", _PER_TIRE,
                    "For each new tire that a factory makes, or that a warehouse or centre delivers."),
            _number("return_handling", "Handling of used tires", "money per tonne",
                    "For the used tires that a centre collects or a plant takes. Negative when the plant pays.",
                    low=-LARGEST_NUMBER),
        ),
    ), defines="facility"),
    Table("tires", "Tires", "Prices and costs of each tire. Every tire needs a row for every period.", (
        _name("tire", "Tire", "The tire's name."),
        _PERIOD,
        _needed("price", "Price", _PER_TIRE, "What a customer pays for a new tire."),
        _needed("production_cost", "Production cost", _PER_TIRE, "What it costs to make one."),
        _number("holding_cost", "Holding cost", _PER_TIRE, "For each tire in stock at the end of a period."),
        _number("backorder_cost", "Backorder cost", _PER_TIRE, "For each tire still owed at the end of a period."),
        _number("supply_freight", "Supply freight", _PER_TIRE_KM, "From a factory to a centre."),
        _number("delivery_freight", "Delivery freight", _PER_TIRE_KM, "From a centre to a customer."),
        _number("return_freight", "Return freight", _PER_TIRE_KM, "From a centre to a recycler."),
        Field("used_nationwide", "Used nationwide", "All the used tires there are: the base of the share collected.",
              unit=_TIRES, blank="the sum of used_tires"),
        _number("stockpile", "Stockpile", _TIRES, "Tires that each open recycler gets without any collection."),
        *_since(
            2,
            _number("mass_kg", "Mass", "kg per tire", "For obligations, intake limits and the CO₂ of transport."),
            _number("pickup_cost", "Pick-up cost", _PER_TIRE, "For each used tire collected. Negative is a subsidy.",
                    low=-LARGEST_NUMBER),
            _number("pickup_freight", "Pick-up freight", _PER_TIRE_KM, "From a town to a centre."),
        ),
        *_since(3, _number("scheme_fee", "Scheme fee", _PER_TIRE,
                           "What a member of a collective scheme pays for each tire sold.")),
    ), defines="tire"),
    Table("capacities", "Capacities", "What each factory can make and each recycler can put out.", (
        _name("facility", "Site", "A factory or a recycling plant.", "facilities"),
        replace(_TIRE, required=False, blank="for a recycler",
                help="The tire that a factory makes. A factory with no row for a tire cannot make it."),
        _SCENARIO,
        _needed("capacity", "Capacity", "tires or tonnes per period", "Tires for a factory, tonnes for a recycler."),
    ), optional=True),
    Table("tire_demand", "Tire demand", "The new tires that each town orders.", (
        _PLACE, _TIRE, _PERIOD, _SCENARIO, _needed("quantity", "Quantity", _TIRES, "New tires ordered."),
    ), optional=True),
    Table("materials", "Materials", "What recycling yields. Every material needs a row for every period.", (
        _name("material", "Material", "The material's name."),
        _PERIOD,
        _needed("price", "Price", "money per tonne", "What a buyer pays."),
        _number("recycling_cost", "Recycling cost", "money per tonne", "What it costs to recover a tonne."),
        _number("freight", "Freight", "money per tonne-km", "From a recycler to a buyer."),
    ), optional=True, defines="material"),
    Table("yields", "Yields", "The material that each route recovers from a used tire.", (
        _TIRE, _MATERIAL, *_since(2, replace(_ROUTE, key=True, refers="routes")),
        _needed("tonnes", "Yield", "tonnes per tire", "Material recovered from one tire."),
    ), optional=True),
    Table("routes", "Routes", "The tires that each way of treatment takes, and what it costs and counts as.", (
        _name("route", "Route", "The route's name, such as granulation or cement kiln."),
        _TIRE,
        _PERIOD,
        Field("counts_as", "Counts as", "What the law counts these tires as.", "choice", choices=RECOVERY,
              blank="material, for the route recycling only"),
        _number("fuel_share", "Fuel share", "share", "The share of the mass that counts as energy instead.", high=1),
        _number("cost", "Treatment cost", _PER_TIRE, "For each tire treated. Negative when the plant pays.",
                low=-LARGEST_NUMBER),
        _number("max_share", "Share fit for it", "share",
                "The most of a centre's collection of this tire that is fit for the route.", 1, high=1),
        _number("co2", "CO₂ emitted", "kg per tire", "Emitted in treating one tire."),
        _number("co2_avoided", "CO₂ avoided", "kg per tire", "Avoided elsewhere by treating one tire this way."),
    ), optional=True, defines="route", since=2),
    Table("material_demand", "Material demand", "The recycled material that each town buys.", (
        _PLACE, _MATERIAL, _PERIOD, _SCENARIO,
        _needed("quantity", "Quantity", "tonnes per period", "Material bought at the full price."),
    ), optional=True),
    Table("used_tires", "Used tires", "The used tires that arise in each town.", (
        _PLACE, _TIRE, _PERIOD, _needed("quantity", "Quantity", _TIRES, "Used tires that could be collected."),
    ), optional=True),
    Table("crm_options", "CRM options", "Customer-relationship programmes that bring tires back.", (
        _name("option", "Option", "The option's name."),
        Field("description", "Description", "What customers are offered.", "text"),
        _number("cost", "Cost", "money", "Paid once if the option is on."),
        _needed("influence", "Influence", "share", "What it adds to the share of tires returned: 0.1 is 10 points."),
        _choice("free_tire", "Free tire", "Yes for the one option that gives a free tire for every β returned.",
                "no", "yes"),
        _choice("status", "Status", "Leave the decision to the solver, or force it.", "optional", "on", "off"),
        *_since(2, _number("running_cost", "Running cost", "money per period", "Paid in each period that it is on.")),
    ), optional=True, defines="option"),
    Table("beta_response", "Response to β", "How the free-tire option's influence falls as β rises.", (
        _needed("beta", "β", "tires", "Tires returned for one free tire.", key=True, low=1),
        _needed("influence", "Influence", "share", "The free-tire option's influence at this β."),
    ), optional=True, since=2),
    Table("obligations", "Obligations", "Legal targets, by mass, in each period and scenario.", (
        _name("obligation", "Obligation", "The obligation's name."),
        _PERIOD,
        *_since(3, Field("region", "Region", "A region of the places table, or each for every region apart.", "name",
                         key=True, blank="the whole case")),
        Field("counts", "Counts", "collected, or any of reuse, material, energy and disposal joined by +.", "text",
              required=True),
        _choice("of", "Share of", "The base of the shares: used tires arising, those collected, or tire demand.",
                "arising", "collected", "sold"),
        Field("tonnes", "Fixed base", "A base of your own, for a law that looks at earlier years.", unit=_TONNES_IN,
              blank="the base in `of`"),
        Field("at_least", "At least", "The least share of the base.", unit="share", blank="no minimum"),
        Field("at_most", "At most", "The largest share of the base.", unit="share", blank="no maximum"),
        Field("fine", "Fine", "For each tonne short or over.", unit="money per tonne", blank="it must be met"),
    ), optional=True, defines="obligation", since=2),
    Table("site_limits", "Site limits", "How many sites of a role or a group are open, in every period.", (
        _name("group", "Role or group", "A role, or a group of the facilities table."),
        _number("at_least", "At least", "sites", "The fewest open, of those that have reached their earliest period."),
        Field("at_most", "At most", "The most open. Give the sizes of one plant a group, and 1 here.", unit="sites",
              blank="no limit"),
    ), optional=True, since=2),
    Table("distances", "Distances", "Known road distances. A row holds both ways unless the way back has its own.", (
        _FROM,
        _TO,
        Field("km", "Distance", "The distance by road.", unit="km", blank="required unless lane is no"),
        *_since(2, _choice("lane", "Lane", "No where nothing can travel between the two towns.", "yes", "no")),
    ), optional=True),
    Table("tariffs", "Tariffs", "Agreed freight prices. Each replaces km × rate on its lane, in that direction only.", (
        _FLOW, _FROM, _TO,
        _needed("per_tonne", "Tariff", "money per tonne", "For every product and period."),
    ), optional=True, since=3),
    Table("shipments", "Shipments", "What really moved in one period, and what its freight cost. It changes no plan.", (
        _FLOW, _FROM, _TO,
        _name("product", "Product", "A tire, or for sales a material."),
        _needed("quantity", "Quantity", "tires or tonnes", "Tires, or for sales tonnes of material."),
        Field("paid", "Freight paid", "What the freight of this row cost in all.", unit="money", blank="not known"),
    ), optional=True, since=3),
    Table("goals", "Goals", "The weight and aspiration levels of each goal.", (
        Field("goal", "Goal", "One of the three goals.", "choice", key=True, required=True, choices=GOALS),
        _number("weight", "Weight", "", "How much the goal counts. Only the proportions matter.", 1),
        Field("aspiration_weight", "Aspiration weight", "How much it counts between its best and worst levels.",
              blank="its weight"),
        Field("best", "Best level", "The value at which the goal is fully met.", **_LEVEL),
        Field("worst", "Worst level", "The value at which the goal is not met at all.", **_LEVEL),
        _choice("beyond_best", "Beyond best", "Whether beating the best level earns anything.", "reward", "ignore"),
    ), optional=True),
    Table("settings", "Settings", "The settings of the model, one to a row.", (
        _name("setting", "Setting", "The setting's name."),
        Field("value", "Value", "Its value.", "text", blank="the setting's default"),
    ), optional=True),
    Table("what_ifs", "What-ifs", "Named lists of changes, applied in order. They change no plan until they are run.", (
        _name("what_if", "What-if", "The what-if's name."),
        _name("input", "Input", "A setting, a table.column, or a group of inputs such as freight."),
        Field("only", "Only for", "Names parted by ;. A row changes if it has one name of each kind.", "text",
              key=True, blank="every row"),
        Field("percent", "Change", "The change in percent: 20 is a fifth more.", unit="percent", low=-100,
              blank="a value is given"),
        Field("value", "New value", "The number or keyword that the input takes.", "text",
              blank="a percent is given"),
    ), optional=True, defines="what-if", since=3),
    Table("assumed", "Values to confirm",
          "The numbers that TireSC supplied. To confirm one, remove its row. It changes no plan.", (
        _name("table", "Table", "The table that holds the number."),
        _name("row", "Row", "The names that identify its row, joined by /."),
        _name("column", "Column", "Its column."),
        _needed("supplied", "Supplied", "", "The number as supplied. Once the table holds another, the mark ends.",
                low=-LARGEST_NUMBER),
    ), optional=True, since=2),
)}

SETTINGS = {field.name: field for field in (
    _number("format_version", "Format version", "", "The version of the case format.", 1, low=1),
    Field("name", "Case name", "What the case is called on screen and in reports.", "text", blank="the file's name"),
    Field("currency", "Currency", "The unit of all money in the case.", "text"),
    _number("beta", "Tires returned for one free tire (β)", "tires",
            "While the free-tire option is on, customers get one new tire for this many used ones.", 16, low=1),
    _number("risk_aversion", "Risk aversion", "",
            "The expected profit you would give up to narrow the spread between scenarios by one unit.", 0.25,
            high=0.5),
    _number("tire_surplus_penalty", "Tire surplus penalty", _PER_TIRE,
            "Steers the plan away from delivering more tires than were ordered. Not cash."),
    _number("material_surplus_penalty", "Material surplus penalty", "money per tonne",
            "Steers the plan away from selling more material than was ordered. Not cash."),
    _number("factory_stretch_penalty", "Factory stretch penalty", _PER_TIRE,
            "Steers the plan away from running a factory above its capacity. Not cash."),
    _number("recycling_stretch_penalty", "Recycler stretch penalty", "money per tonne",
            "Steers the plan away from running a recycler above its capacity. Not cash."),
    _number("surplus_price_share", "Price share for surplus", "share",
            "The share of the price that goods beyond demand still earn.", high=1),
    _number("base_return_rate", "Base return rate", "share",
            "The share of used tires that customers would return with no CRM option on.", 1, high=1),
    _choice("satisfaction", "Satisfaction measure",
            "collected: the share of used tires collected. options: the summed influence of the options that are on.",
            "collected", "options"),
    _choice("operations", "Operations",
            "fixed: one set of flows serves all scenarios. adaptive: each scenario has its own.", "fixed", "adaptive"),
    _number("road_factor", "Road factor", "", "Road km for each straight-line km, where no distance is given.", 1.25,
            low=1),
    _number("local_km", "Distance within a town", "km", "The length of a trip inside one town, where none is given."),
    *_since(
        2,
        _number("discount_rate", "Discount rate", "share per period",
                "How much less money is worth for each period that it comes later.", high=1),
        _choice("investment", "Investment",
                "once: a site opens at its earliest period or never. staged: in any period from then on.",
                "once", "staged"),
        Field("max_return_km", "Longest return trip", "No used tire goes farther than this to a centre.", unit="km",
              blank="no limit"),
        Field("half_return_km", "Distance that halves returns", "At this distance, half as many customers come.",
              unit="km", blank="distance does not matter"),
        _choice("option_effects", "Effect of several options",
                "additive: their influences add up. diminishing: each wins its share of those who still hold out.",
                "additive", "diminishing"),
        _choice("choose_beta", "Let the plan choose β",
                "yes: the plan picks a row of beta_response, or leaves the offer off.", "no", "yes"),
        _number("freight_co2", "CO₂ of freight", "kg per tonne-km", "On supply, delivery, haul and material sales."),
        _number("collection_co2", "CO₂ of collection", "kg per tonne-km", "On the way from a town to a centre."),
        _number("carbon_price", "Carbon price", "money per tonne", "Paid for each tonne of CO₂ emitted."),
        _number("carbon_credit", "Carbon credit", "money per tonne", "Earned for each tonne of CO₂ avoided."),
        Field("max_co2", "Most net CO₂", "A cap on expected CO₂, emitted less avoided, over all periods.",
              unit="tonnes of CO₂", low=-LARGEST_NUMBER, blank="no limit"),
        Field("country", "Country", "A name or ISO code, in which towns without coordinates are looked up.", "text"),
    ),
    *_since(
        3,
        _choice("compliance", "How the plan meets the law",
                "own: we meet the obligations ourselves. scheme: we pay a collective scheme's fees instead.",
                "own", "scheme"),
        Field("compliance_today", "How we meet the law today", "own or scheme, for the figures against today.",
              "choice", choices=("own", "scheme"), blank="the same as compliance"),
        _choice("sourcing", "Centres for a town",
                "split: several centres may serve a town. single: one delivers its new tires, and one takes its used.",
                "split", "single"),
    ),
)}
# fmt: on

FORMAT_VERSION = max(
    *(table.since for table in TABLES.values()),
    *(field.since for table in TABLES.values() for field in table.fields),
    *(field.since for field in SETTINGS.values()),
)

# The columns of `facilities` that each role uses. A value above 0 in any other is an error.
_INVESTMENT = ("fixed_cost", "running_cost", "life", "earliest", "group")
_CLOSABLE = (*_INVESTMENT, "closing_cost", "needs")
_SHIPS = ("forward_min", "forward_max", "forward_handling")
_COLLECTS = ("return_min", "return_max", "return_handling")
ROLE_COLUMNS = {
    "factory": ("stretch", "forward_handling"),
    "distribution": (*_INVESTMENT, "forward_max", "forward_handling", *_COLLECTS),
    "collection": (*_CLOSABLE, *_COLLECTS),
    "hybrid": (*_CLOSABLE, *_SHIPS, *_COLLECTS),
    "recycling": (*_CLOSABLE, "stretch", "route", "intake_min", "intake_max", "return_handling"),
    "warehouse": (*_CLOSABLE, *_SHIPS),
}
FORWARD_ROLES = ("distribution", "hybrid", "warehouse")  # they deliver new tires
COLLECTING_ROLES = ("distribution", "collection", "hybrid")  # they take used tires from towns
CLOSABLE_ROLES = ("collection", "hybrid", "recycling", "warehouse")  # an existing site of another role always stays
