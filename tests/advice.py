"""Doing what a message says, as a user would."""

import ast
import re

import dygetviz_widget as dv

_ARGUMENT = r"\b[a-z_]+=(?:'[^']*'|True|False|\[[^\]]*\]|\([^)]*\)|\d+)"


def offers(message):
    """Each set of arguments that a message spells out, in its order."""
    runs = re.findall(rf"{_ARGUMENT}(?:, {_ARGUMENT})*", str(message))
    calls = [ast.parse(f"read({run})", mode="eval").body for run in runs]
    return [{word.arg: ast.literal_eval(word.value) for word in call.keywords} for call in calls]


def read_as_advised(data, **options):
    """Reads, and takes the first offer of each error until there is a graph."""
    for _ in range(3):
        try:
            return dv.read(data, **options)
        except dv.InputError as error:
            if not offers(error):
                raise
            options |= offers(error)[0]
    return dv.read(data, **options)
