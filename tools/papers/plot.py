#!/usr/bin/python3
"""Draws the CSV files that qcodec-papers wrote, as SVG files beside them."""

import argparse
import csv
from collections.abc import Callable
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Rows = list[dict[str, str]]

ESTIMATORS = ("q5", "q6", "multirate", "multirate24")


def read(path: Path) -> Rows:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def where(rows: Rows, **wanted: str) -> Rows:
    return [row for row in rows if wanted.items() <= row.items()]


def column(rows: Rows, name: str) -> list[float]:
    return [float(row[name]) for row in rows]


def compare(axes: Axes, rows: Rows, x: str, label: str, measured: str = "measured") -> None:
    """Draws theory as a line, and measurement as dots of the same colour."""
    (line,) = axes.plot(column(rows, x), column(rows, "theory"), linewidth=1, label=label)
    axes.plot(column(rows, x), column(rows, measured), ".", color=line.get_color())


def draw_inefficiency(figure: Figure, rows: Rows) -> None:
    titles = {"1": "One context: exact model", "32": "32 contexts: random-interval model"}
    for axes, (contexts, title) in zip(figure.subplots(1, 2, sharey=True), titles.items()):
        for coder in ESTIMATORS:
            compare(axes, where(rows, coder=coder, contexts=contexts), "q", coder)
        axes.set(title=title, xscale="log", xlabel="q", ylabel="excess over the entropy, %")
        axes.xaxis.set_major_formatter("{x:g}")


def draw_occupancy(figure: Figure, rows: Rows) -> None:
    for axes, coder in zip(figure.subplots(1, 2, sharey=True), ("q5", "q6")):
        for q in ("0.5", "0.1", "0.0002"):
            used = [row for row in where(rows, coder=coder, q=q) if float(row["theory"]) > 1e-4]
            compare(axes, used, "row", f"q = {q}")
        axes.set(title=coder, xlabel="row (negative: MPS exchanged)", ylabel="share of decisions")


def draw_rate_counter(figure: Figure, rows: Rows) -> None:
    axes = figure.subplots()
    for q in ("0.5", "0.1", "0.01"):
        compare(axes, where(rows, q=q), "rcr", f"q = {q}")
    axes.set(xlabel="Rcr", ylabel="share of renormalisations")


def draw_transient(figure: Figure, rows: Rows) -> None:
    labels = {"excess_bits": "bits over the entropy so far", "rcr": "mean Rcr"}
    for axes, (name, label) in zip(figure.subplots(1, 2), labels.items()):
        for colour, coder in enumerate(ESTIMATORS):
            for contexts, style, legend in (("32", "-", coder), ("1", "--", None)):
                steps = where(rows, coder=coder, contexts=contexts)
                x, y = column(steps, "renormalisation"), column(steps, name)
                axes.plot(x, y, f"C{colour}{style}", linewidth=1, label=legend)
        axes.set(xlabel="renormalisations a context (dashed: one context)", ylabel=label)


def draw_multialphabet(figure: Figure, rows: Rows) -> None:
    binary, larger = figure.subplots(1, 2, sharey=True)
    compare(binary, where(rows, source="binary"), "pm", "binary", "from_probabilities")
    binary.set(xlabel="probability of the last symbol", ylabel="efficiency")
    for source in ("zipf", "square", "uniform"):
        compare(larger, where(rows, source=source), "symbols", source, "from_probabilities")
    larger.set(xlabel="symbols")


PLOTS: dict[str, Callable[[Figure, Rows], None]] = {
    "inefficiency": draw_inefficiency,
    "occupancy": draw_occupancy,
    "rate-counter": draw_rate_counter,
    "transient": draw_transient,
    "multialphabet": draw_multialphabet,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder: Path = parser.parse_args().folder
    # Text as text keeps the files small, and a fixed salt makes them the same on every run.
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "qcodec", "font.size": 9})
    for name, draw in PLOTS.items():
        figure = Figure(figsize=(8, 3.2), layout="constrained")
        draw(figure, read(folder / f"{name}.csv"))
        figure.axes[-1].legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
        figure.savefig(folder / f"{name}.svg", metadata={"Date": None})


if __name__ == "__main__":
    main()
