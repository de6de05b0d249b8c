"""From `within=`, `first=`, `last=` and `containing=` to one `Constraint`."""

from collections.abc import Sequence
from typing import Any

from automotif.model.alphabet import Alphabet, Block
from automotif.model.constraint import Constraint
from automotif.model.errors import InputError
from automotif.model.notation import as_block, format_block, parse_motif, symbols_by_block
from automotif.model.query import Query
from automotif.model.span import Span
from automotif.model.token_names import point_out_missing_tokens

_State = tuple[Any, bool, bool, frozenset[Block]]
"""The user's state, whether a block was read, whether the latest may be the last, and those still missing."""


def parse_constraint(
    alphabet: Alphabet,
    query: Query,
    *,
    within: object = None,
    first: object = None,
    last: object = None,
    containing: object = None,
) -> Constraint | None:
    """A list in `containing` holds several blocks; a tuple is one block of tokens.

    >>> from automotif.model.options import parse_query
    >>> ends = parse_constraint(Alphabet("text", ("a", "b")), parse_query(p=1, q=2), first="a", last="bb")
    >>> ends.accepts(["a", "ab", "bb"]), ends.accepts(["a", "bb", "a"])
    (True, False)
    """
    listed = [] if containing is None else containing if isinstance(containing, list | set) else [containing]
    if isinstance(containing, tuple) and alphabet.kind != "tokens":
        listed = list(containing)
    if within is None and first is None and last is None and not listed:
        return None
    dfa = None if within is None else _as_dfa(within)
    opening = None if first is None else _block("--first", first, alphabet, query.lengths[:1])
    closing = None if last is None else _block("--last", last, alphabet, query.lengths[-1:])
    needed = frozenset(_block("--containing", block, alphabet, query.lengths) for block in listed)
    symbols = {} if dfa is None else _checked_symbols(dfa.input_symbols, alphabet)

    def step(state: _State, block: Block | None) -> _State | None:
        inner, has_begun, _, missing = state
        if not has_begun and opening not in (None, block):
            return None
        if dfa is not None:
            if block is None or block not in symbols or symbols[block] not in dfa.transitions[inner]:
                return None
            inner = dfa.transitions[inner][symbols[block]]
        return inner, True, closing in (None, block), missing - {block}

    def accepts(state: _State) -> bool:
        inner, _, may_end, missing = state
        return may_end and not missing and (dfa is None or inner in dfa.final_states)

    start: _State = (None if dfa is None else dfa.initial_state, opening is None, closing is None, needed)
    return Constraint.explored({*symbols, *needed, opening, closing} - {None}, start, step, accepts)


def _as_dfa(language: object) -> Any:
    from automata.fa.dfa import DFA
    from automata.fa.nfa import NFA

    if not isinstance(language, DFA | NFA):
        raise InputError(
            f"within= takes an automata-lib DFA or NFA over blocks, not {type(language).__name__}; "
            "for a regular expression, use .filter() on the result"
        )
    return language if isinstance(language, DFA) else DFA.from_nfa(language)


def _checked_symbols(symbols: Sequence[Any], alphabet: Alphabet) -> dict[Block, Any]:
    """An automaton may know blocks that these sequences cannot spell. They are simply never read."""
    for symbol in symbols:
        if isinstance(symbol, str) and symbol.strip().startswith("*{") and not alphabet.can_spell(symbol):
            raise InputError(
                f"within= reads blocks only, but this automaton reads the gap {symbol.strip()}: "
                "use .filter() on the result"
            )
        if alphabet.kind != "tokens" and not isinstance(symbol, str):
            raise InputError(f"within=: the sequences are {alphabet.kind}, so {symbol!r} is not a block")
    return symbols_by_block(symbols, alphabet)


def _block(option: str, value: Any, alphabet: Alphabet, lengths: Sequence[Span]) -> Block:
    if isinstance(value, str) and value:
        blocks, _ = parse_motif(value, alphabet)
        if len(blocks) > 1:
            raise InputError(f"{option} takes one block, but {value} has {len(blocks)}")
        block = blocks[0]
    elif alphabet.kind == "tokens" and value not in ("", (), []):
        block = as_block(value if isinstance(value, tuple | list) else (value,), alphabet)
    else:
        raise InputError(f"{option} takes a block, not {value!r}")
    point_out_missing_tokens([block], alphabet, f"{option}: ")
    shown = f"{option} {format_block(block)}"
    # Text may well lack a symbol, and then has no such motif. In a molecule a foreign letter is a mistake.
    if alphabet.is_molecule and not alphabet.can_spell(block):
        raise InputError(f"{shown} has letters outside {''.join(map(str, alphabet.symbols))}")
    if not any(len(block) in span for span in lengths):
        raise InputError(f"{shown} names a whole block, but its length, {len(block)}, is outside -p and -q")
    return block
