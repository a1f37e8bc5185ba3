"""Points as people read them, without float noise."""


def clean(points: float) -> float:
    """Points rounded to two decimals."""
    return round(float(points), 2) + 0.0  # Adding 0.0 turns -0.0 into 0.0.


def shown(points: float) -> str:
    """Points as text, such as "7.5" or "10"."""
    return f"{clean(points):.10g}"


def signed(points: float) -> str:
    """Points as text with their sign, such as "+2" or "-0.5"."""
    return f"{clean(points):+.10g}"
