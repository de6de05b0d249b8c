"""Runs the search that fits, and turns its patterns into findings."""

import math
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np

from automotif.discovery.events.contrast import ContrastSearch
from automotif.discovery.events.finding import EventFinding
from automotif.discovery.events.log import Log
from automotif.discovery.events.matching import occurrences_of
from automotif.discovery.events.order import OrderSearch
from automotif.discovery.events.pattern import ANY_GAP, EventPattern
from automotif.discovery.finding import Findings
from automotif.discovery.loop import FEWEST_SOUGHT
from automotif.model.alphabet import Alphabet
from automotif.model.sequences import Sequences

_ROUNDS_A_FINDING = 3
"""A round may only erase what repeats an earlier finding."""


def discover_events(
    sequences: Sequences, control: Sequences | None, *, top: int, threads: int
) -> Findings[EventFinding]:
    """Return the `top` first findings, or the best candidate if there is none."""
    with ThreadPoolExecutor(threads) as pool:
        found = (
            _in_order(sequences, top, pool)
            if control is None
            else _in_contrast(sequences, control, top, pool)
        )
    return Findings(sequences, control, 0, tuple(found))


def _in_order(sequences: Sequences, top: int, pool: ThreadPoolExecutor) -> list[EventFinding]:
    log, sought = Log.of(sequences.codes, sequences.offsets, len(sequences.alphabet)), max(top, FEWEST_SOUGHT)
    search = OrderSearch(log, pool)
    verdicts = sorted(search.run(sought, _ROUNDS_A_FINDING * sought), key=lambda each: -each.score)[:top]
    if not verdicts:
        candidates = (each for each in search.candidates if search.expectation.is_exceeded_by(each.pattern))
        verdicts = sorted(candidates, key=lambda each: -each.score)[:1]
    findings = []
    for score, pattern, _ in verdicts:
        pattern = _tightened(pattern, log)
        expected = search.expectation.of(pattern)
        findings.append(_finding(pattern, score, log, sequences, sequences.alphabet, expected=expected))
    return findings


def _in_contrast(
    sequences: Sequences, control: Sequences, top: int, pool: ThreadPoolExecutor
) -> list[EventFinding]:
    ours = sequences.alphabet
    theirs = (symbol for symbol in control.alphabet.symbols if symbol not in ours.codes)
    alphabet = Alphabet(ours.kind, (*ours.symbols, *theirs))
    codes = np.concatenate([sequences.codes_in(alphabet), control.codes_in(alphabet)])
    offsets = np.concatenate([sequences.offsets, control.offsets[1:] + len(sequences.codes)])
    log, inputs = Log.of(codes, offsets, len(alphabet)), len(sequences)
    search = ContrastSearch(log, inputs, pool)
    findings, covered = [], 0
    for score, rule, holds, explained in search.run(top, most_rounds=top) or search.candidates:
        covered += explained
        fields = {
            "control_support": int(holds[inputs:].sum()),
            "explained": explained,
            "covered": covered / inputs,
        }
        findings.append(
            _finding(rule.pattern, score, log, sequences, alphabet, **fields, absent=rule.is_absent)
        )
    return findings


def _tightened(pattern: EventPattern, log: Log) -> EventPattern:
    """Return the pattern with each bounded gap cut to the longest that a site has. It keeps its sites."""
    longest = (np.diff(occurrences_of(pattern, log).places).max(axis=0) - 1).tolist()
    gaps = (
        (low, high if high == ANY_GAP else most)
        for (low, high), most in zip(pattern.gaps, longest, strict=True)
    )
    return pattern._replace(gaps=tuple(gaps))


def _finding(
    pattern: EventPattern, score: float, log: Log, sequences: Sequences, alphabet: Alphabet, **fields: Any
) -> EventFinding:
    firsts = [0, *(at + 1 for at, (_, high) in enumerate(pattern.gaps) if high)]
    blocks = (alphabet.decode(np.array(pattern.events[slice(*ends)])) for ends in pairwise([*firsts, None]))
    gap_ranges = tuple((low, None if high == ANY_GAP else high) for low, high in pattern.gaps if high)
    owners, places = occurrences_of(pattern, log)
    sites = np.column_stack([owners, places[:, firsts] - log.arrays.offsets[owners, None]])
    in_input = sites[owners < len(sequences)]
    return EventFinding(-score / math.log(10), tuple(blocks), gap_ranges, sequences, in_input, **fields)
