"""Points as people read them, without float noise."""


def clean(points: float) -> float:
    return round(float(points), 2) + 0.0  # Adding 0.0 turns -0.0 into 0.0.


def shown(points: float) -> str:
    return f"{clean(points):.10g}"


def signed(points: float) -> str:
    return f"{clean(points):+.10g}"
