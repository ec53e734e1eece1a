"""Marks for means that leave out failed realizations, and so can flatter their scheme."""

from typing import Any


def counts_of(points: list[dict[str, Any]]) -> str:
    """As "5 of 10" or "5-8 of 10", over those of a summary's points that had failures."""
    counts = sorted(
        {point["realizations"] - point["failed"] for point in points if point["failed"]}
    )
    if not counts:
        return ""
    span = str(counts[0]) if len(counts) == 1 else f"{counts[0]}\N{EN DASH}{counts[-1]}"
    return f"{span} of {points[0]['realizations']}"


def marked(name: str, points: list[dict[str, Any]], prefix: str = "") -> str:
    counts = counts_of(points)
    return f"{name} ({prefix}{counts})" if counts else name


def notes_on(points: list[dict[str, Any]]) -> list[str]:
    """A line for each point whose mean or difference leaves some out."""
    first = {str(point["sweep"]): point for point in reversed(points)}
    notes = []
    for point in points:
        total = point["realizations"]
        parts = [f"means over {counts_of([point])}"] if point["failed"] else []
        if missed := point.get("missed_targets", {}).get("count"):
            parts.append(f"power over {total - point['failed'] - missed} of {total}")
        first_failed = first[str(point["sweep"])]["failed"]
        if "difference" in point and (point["failed"] or first_failed or point.get("unpaired")):
            # Releases before 0.3 did not count the pairs.
            paired = total - point["unpaired"] if "unpaired" in point else "only some"
            parts.append(f"difference over {paired} of {total}")
        if parts:
            place = "".join(f", {key}={value}" for key, value in point["sweep"].items())
            cause = "failed or miss a target" if "missed_targets" in point else "failed"
            notes.append(f"{point['scheme']}{place}: {', '.join(parts)}; the rest {cause}")
    return notes
