"""What a run was worth, in energy and in money."""

from dataclasses import dataclass

from solard.config.rig import Economics

_DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Account:
    prices: Economics
    days: float
    gross_kwh: float
    motor_hours: float

    @property
    def motor_kwh(self) -> float:
        return self.motor_hours * self.prices.motor_watts / 1000

    @property
    def upkeep(self) -> float:
        """Money."""
        return self.motor_hours * self.prices.wear_per_motor_hour

    @property
    def net_kwh(self) -> float:
        return self.gross_kwh - self.motor_kwh - self.upkeep / self.prices.energy_price

    @property
    def controller_kwh(self) -> float:
        """The same under every policy, so it counts toward the payback and not the net energy."""
        return self.days * 24 * self.prices.controller_watts / 1000

    def payback_years(self, baseline_kwh: float) -> float | None:
        """Until the gain over a rig that nets `baseline_kwh` repays the outlay; None for never."""
        gain = self.net_kwh - self.controller_kwh - baseline_kwh
        yearly = gain * self.prices.energy_price * _DAYS_A_YEAR / self.days
        return self.prices.outlay / yearly if yearly > 0 else None
