"""Each check's equation in symbols, as a report states it. The methods' pages in the manual say more."""

from platecli.core.names import CheckId, Method
from platecli.core.results import Check

_VON_MISES = "√(σx² + σy² − σx σy + 3 τ²) ≤ fy/γm, on both surfaces"
_SUM = "Σ F/P ≤ 1/γm, over the prints and pressures on the field"
_BY_CHECK = {
    CheckId.PLATE_STRESS: _VON_MISES,
    CheckId.STIFFENER_STRESS: _VON_MISES,
    CheckId.BOTTOM_STRESS: _VON_MISES,
    CheckId.DEFLECTION: "w ≤ w_limit",
    CheckId.PERMANENT_SET: "F ≤ P/γm, where loading to P and unloading leaves the permitted set",
    CheckId.BENDING: "m = M_free / (M_sag + M_hog at that point), raised where V > V_R/2 by (2 V/V_R − 1)² of the "
    "web's share\nn/u + (γm m/u) / (1 − e/u) = 1 gives the utilisation u, with n = γm σ_global/fy and e = N/N_Euler",
    CheckId.SHEAR: "γm √((V/V_R)² + (σx/fy)²) ≤ 1,  V_R = χ A_v fy/√3",
    CheckId.CRIPPLING: "γm √((Σ F/F_R)² + (σx/fy)²) ≤ 1",
    CheckId.BUCKLING: "√((σx/ρx)² + (σy/ρy)² + 3 (τ/χ)²) ≤ fy/γm\nρ = (λ − 0.22)/λ² ≤ 1, with 0.188 for an outstand "
    "and the column curve for a wall that acts as one",
    CheckId.FATIGUE: "D = Σ n/N ≤ 1, with C the category over γm\nN = 2·10⁶ (C/Δσ)³ down to 0.737 C; then "
    "5·10⁶ (0.737 C/Δσ)⁵ down to 0.549 × 0.737 C",
    CheckId.DETAILING: "the least or greatest size",
}
_BY_METHOD = {
    (Method.LIMIT_ANALYSIS, CheckId.PLATE_COLLAPSE): "F ≤ λ F/γm, where moments within yield balance λ times the loads",
    (Method.BEAM, CheckId.STIFFENER_STRESS): "M/W + σ_global ≤ fy/γm",
    (Method.BEAM, CheckId.DEFLECTION): "1.25 w_stiffener + w_field ≤ w_limit",
}
_ZHANG = "g = v²/(3 u b),  h = 1 − 3v/(2b) + 2v²/(3b²),  T = [k g + √(k² g² + 2 k (2 − v/b) h)] / [k (2 − v/b)]"
_DENT = "M0 [u/b + (1 − v/b)/T + k T] / W,  W = 1 − v/(2b) − g/(2T)"
_ROBERTS = "tw² √(E fy) (t/tw)"
# By the start of the check's source.
_BY_SOURCE = {
    "Zhang 1994, eq. 3.13": f"{_SUM}\nP = 4 {_DENT},  k = 1\n{_ZHANG}",
    "Zhang 1994, eq. 3.28": f"{_SUM}\nP = 8 {_DENT}, over 1.14;  k = (1 + m)/2\n{_ZHANG}",
    "roof mechanism": f"{_SUM}\nP = M0 (4 a/b + 2 b/c) / W for the best hip length c; clamped, 2/1.14 times that",
    "column curve": "√(σx² + σy² + 3 τ²) ≤ χ fy/γm,  χ by the column curve for λ = √(fy/σ_critical)",
    "pinned column": "N/t ≤ χ fy/γm",
    "strip eigenvalue": "γm σ/(χ fy u) + (u_bending/u) α/(u − α) = 1 gives the utilisation u,  α = σ_global/σ_critical",
}
_RESISTANCES = {
    "Granholm": "8500 tw²",
    "Bergfelt": "0.045 E tw²",
    "Roberts (0.68)": f"0.68 {_ROBERTS}^0.6",
    "Roberts (0.75)": f"0.75 {_ROBERTS}^0.5",
    "Roberts (0.55)": f"0.55 {_ROBERTS}^0.5 (0.9 + 1.5 u/hw)",
    "Herzog": "25 tw² fy (t/tw)^(1/3)",
    "EN 1993-1-5, section 6": "χ ly tw fy,  χ = 0.5/λ ≤ 1,  λ = √(ly tw fy/F_cr)",
}


def _starting(table: dict[str, str], source: str | None) -> str | None:
    return next((text for start, text in table.items() if (source or "").startswith(start)), None)


def equation_of(check: Check) -> str | None:
    """None for a check without numbers, and for the estimates of `compare`, whose source names theirs."""
    if check.utilisation is None or check.method is Method.COMPARE:
        return None
    if resistance := _starting(_RESISTANCES, check.source):
        return f"{_BY_CHECK[check.id]},  F_R = {resistance}, times the cosine of a sloping web"
    by_method = _BY_METHOD.get((check.method, check.id)) if check.method else None
    return _starting(_BY_SOURCE, check.source) or by_method or _BY_CHECK[check.id]
