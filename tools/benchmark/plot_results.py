"""Draws size against speed from the output of `qcodec-benchmark --csv`.

    plot_results.py RESULTS.csv OUT.svg SET...
"""

import csv
import sys
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

Row = dict[str, str]


def draw_set(axes: Any, name: str, rows: list[Row]) -> None:
    """A line for each codec, from its encoding speed (filled) to its decoding speed (open)."""
    for row in rows:
        codec = row["codec"]
        ours = codec in ("qcodec", "qcodec --best")
        if not ours and codec.startswith(("qcodec", "pdf")):
            continue
        colour = "#c0392b" if ours else "#4a5a6a"
        size = int(row["bytes"]) / int(rows[0]["bytes"])
        speeds = [float(row["encode"]), float(row["decode"])]
        axes.plot(speeds, [size, size], color=colour, linewidth=1)
        axes.plot(speeds[1], size, "o", color=colour, markerfacecolor="white")
        axes.plot(speeds[0], size, "o", color=colour)
        rise = -12 if codec.startswith("jxl") else 6  # Clear of JPEG-LS, which lies just above.
        axes.annotate(codec, (speeds[0], size), (0, rise), textcoords="offset points", ha="center",
                      color=colour)
    axes.set(title=name, xscale="log", ylabel=f"size, relative to {rows[0]['codec']}",
             xlabel="megapels a second (filled: encoding; open: decoding)")
    axes.xaxis.set_major_formatter(ScalarFormatter())
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.margins(0.14)
    axes.grid(alpha=0.25)


def main(results: str, output: str, *sets: str) -> None:
    with open(results, newline="") as file:
        rows = list(csv.DictReader(file))
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "qcodec", "font.size": 9})
    figure = Figure(figsize=(4.8 * len(sets), 3.6), layout="constrained")
    for axes, name in zip(figure.subplots(1, len(sets), squeeze=False)[0], sets):
        draw_set(axes, name, [row for row in rows if row["set"] == name])
    figure.savefig(output, metadata={"Date": None})


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
