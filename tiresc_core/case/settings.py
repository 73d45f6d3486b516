"""A case's settings as one typed object. The catalogue has their labels, units, defaults and ranges."""

from dataclasses import dataclass
from typing import Any, Literal

Compliance = Literal["own", "scheme"]


@dataclass(frozen=True)
class Settings:
    """None stands for a blank that has no default."""

    format_version: float
    name: str | None
    currency: str | None
    beta: float
    risk_aversion: float
    tire_surplus_penalty: float
    material_surplus_penalty: float
    factory_stretch_penalty: float
    recycling_stretch_penalty: float
    surplus_price_share: float
    base_return_rate: float
    satisfaction: Literal["collected", "options"]
    operations: Literal["fixed", "adaptive"]
    road_factor: float
    local_km: float
    discount_rate: float
    investment: Literal["once", "staged"]
    max_return_km: float | None
    half_return_km: float | None
    option_effects: Literal["additive", "diminishing"]
    choose_beta: Literal["no", "yes"]
    freight_co2: float
    collection_co2: float
    carbon_price: float
    carbon_credit: float
    max_co2: float | None
    country: str | None
    compliance: Compliance
    compliance_today: Compliance | None  # `Inputs.compliance_today` fills in a blank
    sourcing: Literal["split", "single"]

    def by_name(self) -> dict[str, Any]:
        """For code that serves any setting, such as an editor or a sweep."""
        return dict(vars(self))
