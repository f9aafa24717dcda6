"""Real networks, read from a data folder, and what is known to have changed in them."""

import numpy as np
import pandas as pd
from scoring import QUIET, read

import dygetviz_widget as dv

FOLDERS = {
    "school": "sp_primary_school",
    "workplace": "sp_workplace_2015",
    "ants": "ants",
    "football": "football",
    "UN": "un_votes",
    "refugees": "refugees",
}
# Gibraltar joined UEFA in 2013, which is inside a snapshot of two years.
FOOTBALL = {"Kazakhstan": [2002], "Australia": [2006], "Gibraltar": [2012, 2014], "Russia": [2022]}


def available(names, data):
    """Those of the networks that the folder has. It says which are skipped."""
    present = [name for name in names if (data / FOLDERS[name]).is_dir()]
    for name in names:
        if name not in present:
            print(f"\nSkipped {name}: there is no {data / FOLDERS[name]}. See --data.")
    return present


def contacts(name, data):
    """The school's events by the hour or the workplace's by the day, and each person's group."""
    events, people, width = {
        "school": ("primaryschool.csv.gz", "primaryschool_metadata.txt", 3600),
        "workplace": ("workplace_InVS15_tij.dat.gz", "workplace_InVS15_metadata.txt", 86400),
    }[name]
    folder, columns = data / FOLDERS[name], ["time", "source", "target"]
    table = pd.read_csv(folder / events, sep=r"\s+", usecols=[0, 1, 2], names=columns)
    labels = pd.read_csv(folder / people, sep=r"\s+", header=None, index_col=0)[1]
    return table.assign(time=table["time"] // width), labels


def un_agreement(data):
    """For each year and pair, the share of their common roll calls in which they voted alike."""
    years = []
    for year, votes in pd.read_csv(data / "un_votes" / "un_votes.csv.gz").groupby("year"):
        cast = votes.pivot_table("vote", "country", "rcid", aggfunc="first")
        choices = [(cast == choice).to_numpy(float) for choice in votes["vote"].unique()]
        alike, common = sum(c @ c.T for c in choices), sum(choices) @ sum(choices).T
        one, other = np.nonzero(np.triu(common, 1))
        pairs = pd.DataFrame({"source": cast.index[one], "target": cast.index[other]})
        years.append(pairs.assign(time=year, weight=alike[one, other] / common[one, other]))
    return pd.concat(years, ignore_index=True)


def refugee_flows(data):
    names = {"origin": "source", "destination": "target", "year": "time", "people": "weight"}
    return pd.read_csv(data / "refugees" / "flows.csv.gz").rename(columns=names)


def graph_of(name, data):
    if name == "UN":
        return read(un_agreement(data))
    if name == "refugees":
        return read(refugee_flows(data), directed=True)
    if name == "football":
        matches = dv.datasets.load(name, folder=data)
        return dv.read(matches, period=("1970-01-01", "2024-01-01"), every="2YS", **QUIET)
    if name == "ants":
        return dv.datasets.load(name, folder=data)
    return read(contacts(name, data)[0])


def known_changes(name, data):
    """`node`, `year` and `event`. The lists are model-labelled, and neither complete nor exact."""
    return pd.read_csv(data / FOLDERS[name] / "known_changes.csv")


def places(table, known, within, shift=0):
    """For each known change, the place from 1 of the first row that has its node near its year."""
    place = pd.Series(np.arange(1, len(table) + 1), table.index)
    return pd.Series(
        [
            place[
                table[["node", "other"]].isin([node]).any(axis=1)
                & ((table["time"] - year - shift).abs() <= within)
            ].min()
            for node, year in zip(known["node"], known["year"], strict=True)
        ],
        known.index,
        float,
    )
