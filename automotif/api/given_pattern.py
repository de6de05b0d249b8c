"""What `scan` is to look for, with a word of advice where that cannot be what was meant."""

import os
import re
import warnings

from automotif.model.alphabet import DNA_LETTERS, PROTEIN_LETTERS, Alphabet
from automotif.model.errors import AutomotifWarning, InputError
from automotif.model.notation import format_gap
from automotif.model.pattern_parsing import parse_pattern
from automotif.model.patterns import Pattern
from automotif.model.printable import printable
from automotif.model.sequences import Sequences
from automotif.model.token_names import point_out_missing_tokens
from automotif.results.motif import Motif, as_blocks

_SAMPLE = 10_000
"""Only so many symbols from the start are looked at for a hint."""
_LEAST_SHARE = 0.9
_CALLER = 4
"""This `stacklevel` makes a warning point at the line that called `scan`."""


def given_pattern(motif: object, sequences: Sequences) -> Pattern:
    """Return the pattern that text, a `Motif` or blocks stand for, and warn of likely mistakes."""
    alphabet = sequences.alphabet
    if message := _file_hint(motif):
        # An event of a log may well be the name of a file.
        if alphabet.is_molecule or not isinstance(motif, str):
            raise InputError(message)
        warnings.warn(message, AutomotifWarning, stacklevel=_CALLER)
    if message := other_meaning(motif, alphabet):
        warnings.warn(message, AutomotifWarning, stacklevel=_CALLER)
    if isinstance(motif, Motif) and motif._pattern is not None:
        motif = str(motif)
    if not isinstance(motif, str):
        pattern = Pattern.of_motif(*as_blocks(motif, alphabet))
        if alphabet.is_molecule:
            stars = ["", *(format_gap(span.low if span else None) for span in pattern.spans)]
            return parse_pattern("".join(map("{}{}".format, stars, pattern.blocks)), alphabet)
        hint = None
    elif alphabet.is_molecule:
        return parse_pattern(motif, alphabet)
    else:
        hint = _molecule_hint(motif, sequences)
        try:
            pattern = parse_pattern(motif, alphabet)
        except InputError as error:
            raise InputError(f"{error}; {hint}" if hint else str(error)) from None
    if message := hint or _likely_mistake(pattern, alphabet):
        warnings.warn(message, AutomotifWarning, stacklevel=_CALLER)
    else:
        point_out_missing_tokens(pattern.blocks, alphabet)
    return pattern


def other_meaning(motif: object, alphabet: Alphabet) -> str | None:
    """Return a warning if a `Motif`'s symbols meant something else in the sequences where it was found."""
    if not isinstance(motif, Motif):
        return None
    origin = motif._locator.sequences.alphabet
    if "protein" in (origin.kind, alphabet.kind) and origin.is_nucleic != alphabet.is_nucleic:
        return f"the motif was found in {origin.kind}, but its letters are now read as {alphabet.kind}"
    if alphabet.numbers_items_unlike(origin):
        return "the motif was found in sequences that give the same numbers to other items than these do"
    return None


def _file_hint(motif: object) -> str | None:
    """Return a hint if the motif is the path of a file. A plain word counts as a motif even so."""
    is_path = isinstance(motif, os.PathLike) or (isinstance(motif, str) and bool({".", os.sep} & set(motif)))
    if not is_path or not os.path.isfile(str(motif)):  # noqa: PTH113 (Path raises for a long motif)
        return None
    name = printable(str(motif))
    return (
        f"{name} is a file: to scan with the motifs in it, give --motifs {name}, or in Python use read_motifs"
    )


def _molecule_hint(text: str, sequences: Sequences) -> str | None:
    """Return a hint if the input looks like a molecule, and the motif would be a pattern in that alphabet."""
    sample = "".join(map(str, sequences.alphabet.decode(sequences.codes[:_SAMPLE])))
    bare = re.sub(r"\*(\{[0-9:]+\})?|\s", "", text)

    def is_made_of(letters: str) -> bool:
        return sum(map(sample.count, letters)) >= _LEAST_SHARE * len(sample)

    if is_made_of("ACGTUNacgtun") and bare.upper().strip("ACGTU"):
        name = "RNA" if "U" in sample.upper() and "T" not in sample.upper() else "DNA"
        molecule = Alphabet("dna", tuple(DNA_LETTERS))
    elif is_made_of(PROTEIN_LETTERS) and set(bare).intersection("x-[{<>(.^$").difference(sample):
        name, molecule = "protein", Alphabet("protein", tuple(PROTEIN_LETTERS))
    else:
        return None
    try:
        parse_pattern(text, molecule)
    except InputError:
        return None
    return (
        f"the input looks like {name} but is read as {sequences.alphabet.kind}, which has no classes; "
        f"to scan for the pattern {printable(text)} give --alphabet {name.lower()}"
    )


def _likely_mistake(pattern: Pattern, alphabet: Alphabet) -> str | None:
    """Return a warning if the input lacks the motif's symbols through letter case or an unspaced gap."""
    if all(map(alphabet.can_spell, pattern.blocks)):
        return None
    if alphabet.kind == "text":
        if all(alphabet.can_spell(str(block).swapcase()) for block in pattern.blocks):
            return (
                f"the motif {pattern} and the input differ in letter case, "
                "which counts in text: see --alphabet"
            )
        return None
    for token in (token for block in pattern.blocks for token in block):
        if "*" in str(token).strip("*") and token not in alphabet.codes:
            spaced = re.sub(r"\*(\{[0-9:]+\})?", r" \g<0> ", printable(str(token)))
            return (
                f"the input has no token {printable(str(token))}; between tokens a gap needs spaces: {spaced}"
            )
    return None
