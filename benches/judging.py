"""Scores hits between SCOP domains: same superfamily is true, another fold is false, the rest is ignored."""

from collections import Counter, defaultdict

from common import Hit

ERRORS_PER_QUERY = 1.4  # ROC5000 over 3,609 queries in Altschul et al. 2009
# Folds that SCOP keeps apart although they are held to be related: Rossmann-like, beta-propellers.
KIN = [
    {"c.2", "c.3", "c.4", "c.5", "c.27", "c.28", "c.30", "c.31"},
    {f"b.{n}" for n in range(66, 71)},
]


def superfamily(scop_class: str) -> str:
    return ".".join(scop_class.split(".")[:3])


def alike(one: str, other: str) -> bool:
    """Whether two classes have the same fold, or kindred ones."""
    folds = {".".join(name.split(".")[:2]) for name in (one, other)}
    return len(folds) == 1 or any(folds <= kin for kin in KIN)


def rank(hits: list[Hit], classes: dict[str, str]) -> list[tuple[float, bool, str]]:
    """The hits that count, in order, as (E-value, is true, query). Ties rank the false hit first."""
    best: dict[tuple[str, str], float] = defaultdict(lambda: float("inf"))
    for q, t, evalue in hits:
        best[q, t] = min(best[q, t], evalue)
    return sorted(
        (evalue, is_true, q)
        for (q, t), evalue in best.items()
        if (is_true := superfamily(classes[q]) == superfamily(classes[t]))
        or not alike(classes[q], classes[t])
    )


def measure(ranked: list[tuple[float, bool, str]], relatives: dict[str, int]) -> dict[str, float]:
    """`relatives` counts what each query could find."""
    limit = round(ERRORS_PER_QUERY * len(relatives))
    true = false = area = 0
    before_error: Counter[str] = Counter()
    erred = set()
    for _, is_true, q in ranked:
        if is_true:
            true += 1
            before_error[q] += q not in erred
        else:
            erred.add(q)
            if false < limit:
                false, area = false + 1, area + true
    area += (limit - false) * true
    figures = {
        "roc": area / (limit * sum(relatives.values())),
        "sens": sum(before_error[q] / count for q, count in relatives.items()) / len(relatives),
    }
    for cut in (0.001, 0.1, 1):
        figures[f"false@{cut}"] = sum(e <= cut and not ok for e, ok, _ in ranked) / len(relatives)
    return figures
