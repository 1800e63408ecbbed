"""One run of `solard fit`: a model, the points behind it, and what to be wary of."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solard.config import InputError
from solard.lab.fit.best import fit_best
from solard.lab.fit.circuit import Circuit, FitError
from solard.lab.fit.curve import MIN_DIODE_POINTS, Curve, read_curve
from solard.lab.fit.datasheet import Module, voc_per_kelvin
from solard.lab.fit.figures import Errors, KeyPoints, Model, errors_at, key_points
from solard.lab.fit.interpolation import INTERPOLATORS, Interpolation
from solard.lab.fit.slopes import fit_slopes
from solard.physics.panel import BOLTZMANN, KELVIN, SingleDiode

_POOR_FIT = 0.02  # RMSE, as a share of the largest current
_NO_FIT = 0.1
_STEEPEST_BETA = -0.0055  # of Voc, per kelvin, in real modules
_USUAL_IDEALITY = (0.7, 3.0)
_MAX_CELL_VOLTS = 50.0  # far beyond any cell or miscount, yet below any cell in millivolts


class Conditions(NamedTuple):
    """What the model holds for."""

    cells: int | None = None
    temperature: float = 25.0
    irradiance: float = 1000.0
    alpha_sc: float = 0.0

    @property
    def thermal_voltage(self) -> float | None:
        return self.cells * BOLTZMANN * (self.temperature + KELVIN) if self.cells else None


@dataclass(frozen=True)
class Study:
    source: str
    method: str
    conditions: Conditions
    model: Model
    single_diode: SingleDiode | None  # for the config, which takes nothing else
    curve: Curve | None = None
    check: Curve | None = None
    notes: tuple[str, ...] = ()

    @cached_property
    def key_points(self) -> KeyPoints:
        if isinstance(self.model, Circuit):
            strongest = min(
                self.model.with_only(junction).open_circuit_voltage()
                for junction in self.model.junctions
                if junction.saturation_current > 0
            )
            return key_points(self.model, 1.05 * float(strongest))
        assert self.curve is not None
        return key_points(self.model, 1.1 * self.curve.volts[-1])

    @property
    def errors(self) -> Errors | None:
        return errors_at(self.model, self.curve) if self.curve else None

    @property
    def check_errors(self) -> Errors | None:
        return errors_at(self.model, self.check) if self.check else None

    def ideality(self, nNsVth: float) -> float | None:  # noqa: N803 - pvlib's name
        thermal = self.conditions.thermal_voltage
        return nNsVth / thermal if thermal else None

    def noting(self, *notes: str) -> "Study":
        return replace(self, notes=self.notes + notes)

    def checked_against(self, path: Path) -> "Study":
        volts = np.linspace(0, self.key_points.v_oc or 2 * self.key_points.v_mp, 200)
        check = read_curve(path, like=Curve(volts, self.model.current(volts)))
        return replace(self, check=check).noting(*(f"{path.name}: {note}" for note in check.notes))


def study_module(module: Module, method: str, conditions: Conditions) -> Study:
    conditions = conditions._replace(
        cells=module.cells or conditions.cells, alpha_sc=module.alpha_sc
    )
    model = module.model.at(conditions.irradiance, conditions.temperature, module.alpha_sc)
    return Study(module.name, method, conditions, Circuit.of(model), model, notes=module.notes)


def study_curve(
    curve: Curve, source: str, method: str, conditions: Conditions, diodes: int = 1
) -> Study:
    try:
        _require_a_curve(curve, conditions, 2 if method in INTERPOLATORS else MIN_DIODE_POINTS)
        model = _fit(curve, method, conditions, diodes)
    except FitError as reason:
        raise InputError(f"{source}: cannot be fitted: {reason}") from None
    study = Study(source, method, conditions, model, _single_diode(model, curve), curve)
    return study.noting(*curve.notes, *_cautions(study, curve), *_heat_cautions(study))


def _fit(curve: Curve, method: str, conditions: Conditions, diodes: int) -> Model:
    if method in INTERPOLATORS:
        return Interpolation(method, curve.volts, curve.amperes)
    thermal = conditions.thermal_voltage
    if method == "best":
        return _best(curve, diodes, thermal)
    if thermal is None:
        raise FitError("the slopes method needs --cells")
    return fit_slopes(curve.volts, curve.amperes, thermal, diodes)


def _require_a_curve(curve: Curve, conditions: Conditions, voltages: int) -> None:
    volts, amperes, _ = curve
    if (distinct := len(np.unique(volts))) < voltages:
        raise FitError(f"it needs at least {voltages} different voltages, and has {distinct}")
    if np.ptp(amperes) == 0 or np.corrcoef(volts, amperes)[0, 1] >= 0:
        raise FitError("the current does not fall as the voltage rises, as a lit panel's does")
    if conditions.cells and volts[-1] > _MAX_CELL_VOLTS * conditions.cells:
        raise FitError(
            f"{volts[-1] / conditions.cells:.0f} V a cell is impossible; check --cells, and if "
            "these are millivolts, say so in a header such as: v (mV),i (mA)"
        )


def _best(curve: Curve, diodes: int = 1, thermal: float | None = None) -> Circuit:
    volts, amperes, _ = curve
    circuit = fit_best(volts, amperes, diodes, thermal)
    rmse = errors_at(circuit, curve).rmse
    if rmse > _NO_FIT * amperes.max():
        raise FitError(
            f"the nearest diode curve is off by {100 * rmse / amperes.max():.0f} % of the "
            "current; the points may be scattered, or several curves, or of a shaded panel"
        )
    off_line = np.std(np.polyval(np.polyfit(volts, amperes, 1), volts) - amperes)
    if off_line < max(1.2 * rmse, 1e-6 * amperes.max()):
        raise FitError(
            "it has no knee: a straight line fits as well as a diode; measure from near short "
            "circuit to beyond the maximum power point"
        )
    return circuit


def _single_diode(model: Model, curve: Curve) -> SingleDiode | None:
    if not isinstance(model, Circuit) or len(model.junctions) > 1:
        try:
            _require_a_curve(curve, Conditions(), MIN_DIODE_POINTS)
            model = _best(curve)
        except FitError:
            return None
    return model.with_only(model.junctions[0])


def _cautions(study: Study, curve: Curve) -> list[str]:
    notes = []
    largest = curve.amperes.max()
    if curve.amperes.min() > 0.1 * largest:
        notes.append("The points stop short of open circuit, so Voc is uncertain.")
    if curve.volts[0] > 0.2 * curve.volts[-1]:
        notes.append("The points start far from short circuit, so Isc is uncertain.")
    if largest > 100:
        notes.append(f"{largest:.0f} A is a lot; if these are mA, say so in a header: v,i (mA)")
    if not isinstance(study.model, Circuit):
        return notes
    junctions = study.model.junctions
    if errors_at(study.model, curve).rmse > _POOR_FIT * largest:
        notes.append("The fit is poor: --plot shows where.")
    if idle := sum(junction.saturation_current == 0 for junction in junctions):
        notes.append(f"No better fit was found with more diodes than {len(junctions) - idle}.")
    ideality = study.ideality(junctions[0].nNsVth)
    if ideality and len(junctions) == 1 and not _USUAL_IDEALITY[0] < ideality < _USUAL_IDEALITY[1]:
        notes.append(f"An ideality of {ideality:.2f} is unusual; check --cells (those in series).")
    return notes


def _heat_cautions(study: Study) -> list[str]:
    """One curve says nothing of temperature, and the usual rule overdoes it for a soft diode."""
    if (model := study.single_diode) is None:
        return []
    beta = voc_per_kelvin(model, 0.0) / model.open_circuit_voltage()
    if beta > _STEEPEST_BETA:
        return []
    return [
        f"In the config, this model's Voc would change by {100 * beta:.2f} %/K, more than a real "
        "panel's. For simulations, fit the data sheet with --beta-voc."
    ]
