"""A study as JSON, and as rows for people."""

from solard.lab.fit.circuit import Circuit
from solard.lab.fit.figures import Errors
from solard.lab.fit.study import Study
from solard.physics.panel import SingleDiode

Row = tuple[str, str]
_METHODS = {
    "best": "least squares",
    "slopes": "the slopes at both ends",
    "linear": "straight lines between the points",
    "spline": "a natural cubic spline",
    "pchip": "a shape-preserving cubic (PCHIP)",
    "datasheet": "a single diode through its values",
    "cec": "the CEC table's single diode",
}


def title(study: Study) -> str:
    _, celsius, irradiance, _ = study.conditions
    return f"{study.source}: {_METHODS[study.method]}, at {irradiance:g} W/m² and {celsius:g} °C"


def document(study: Study) -> dict[str, object]:
    """Every key is always there; what does not apply is None."""
    parameters: dict[str, object] = dict.fromkeys(SingleDiode._fields)
    diodes = []
    if isinstance(study.model, Circuit):
        parameters = study.model.with_only(study.model.junctions[0])._asdict()
        diodes = [
            junction._asdict() | {"ideality": study.ideality(junction.nNsVth)}
            for junction in study.model.junctions
        ]
    errors, check = study.errors, study.check_errors
    return {
        "method": study.method,
        **parameters,
        "diodes": diodes,
        **study.key_points._asdict(),
        **(errors._asdict() if errors else dict.fromkeys(Errors._fields)),
        "check": check._asdict() if check else None,
        "notes": study.notes,
    }


def rows(study: Study) -> list[Row]:
    points = study.key_points
    lines = [
        ("Short-circuit current", f"{points.i_sc:.5g} A"),
        ("Open-circuit voltage", f"{points.v_oc:.5g} V" if points.v_oc else "not reached"),
        ("Maximum power", f"{points.p_mp:.5g} W at {points.v_mp:.5g} V and {points.i_mp:.5g} A"),
    ]
    if points.fill_factor:
        lines.append(("Fill factor", f"{points.fill_factor:.4f}"))
    if isinstance(study.model, Circuit):
        lines += _circuit_rows(study, study.model)
    for name, errors in (("Errors", study.errors), ("Check", study.check_errors)):
        if errors:
            relative = (
                f"{errors.mean_error_percent:.2f} %, worst {errors.worst_error_percent:.2f} %"
            )
            text = f"RMSE {round(errors.rmse, 14):.5g} A; mean relative {relative}"
            lines.append((f"{name} at {errors.points} points", text))
    return lines


def _circuit_rows(study: Study, circuit: Circuit) -> list[Row]:
    lines = [
        ("Photocurrent", f"{circuit.photocurrent:.5g} A"),
        ("Series resistance", f"{circuit.resistance_series:.5g} Ω"),
        ("Shunt resistance", f"{circuit.resistance_shunt:.5g} Ω"),
    ]
    for number, (dark, thermal) in enumerate(circuit.junctions, 1):
        text = f"saturation current {dark:.5g} A, nNsVth {thermal:.5g} V"
        if ideality := study.ideality(thermal):
            text += f", ideality {ideality:.3f}"
        lines.append((f"Diode {number}", text if dark else "carries no current"))
    return lines
