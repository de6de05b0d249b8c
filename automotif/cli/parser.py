"""From the words of a command line to its options, allowing for what people type."""

import argparse
import re
import warnings
from argparse import Namespace
from collections.abc import Sequence
from typing import Any, NoReturn

from automotif.cli.options import compile, discover, run, scan
from automotif.cli.options.shared import as_typed
from automotif.model.errors import AutomotifWarning, InputError
from automotif.model.printable import printable
from automotif.version import __version__

_COMMANDS = {"run": run, "scan": scan, "discover": discover, "compile": compile}
_OPTION = re.compile(r"--([a-z][-a-z]+(=.*)?)?|-[hpqm]|-o[^*]*")


class _KeepLast(argparse.Action):
    """This stores an option's last value, as argparse does, and remembers all that were given."""

    given: tuple[Any, ...] = ()

    def __call__(
        self, parser: object, namespace: argparse.Namespace, values: Any, option_string: str | None = None
    ) -> None:
        self.given += (values,)
        setattr(namespace, self.dest, values)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today could become ambiguous with the next option.
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings)
        self.register("action", None, _KeepLast)

    @property
    def overridden(self) -> dict[str, Any]:
        """Return, after parsing, the value that was taken for each option that was given different ones."""
        return {
            action.option_strings[-1]: action.given[-1]
            for action in self._actions
            if isinstance(action, _KeepLast) and any(value != action.given[-1] for value in action.given)
        }

    @property
    def option_names(self) -> list[str]:
        return list(self._option_string_actions)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{printable(' '.join(message.split()))} (see {self.prog} --help)")


def build_parsers() -> tuple[Parser, dict[str, Parser]]:
    """Return the parser of the whole program, and that of each command."""
    program = Parser(
        prog="automotif",
        description="Find the gapped motifs (block, gap, block, ...) that sequences share, exactly.",
        epilog=f"{run.EXAMPLES}\nautomotif COMMAND --help lists the options of a command.",
    )
    program.add_argument("--version", action="version", version=f"automotif {__version__}")
    commands = program.add_subparsers(dest="command", required=True, metavar=f"{{{','.join(_COMMANDS)}}}")
    parsers = {}
    for name, command in _COMMANDS.items():
        parsers[name] = commands.add_parser(
            name,
            help=command.SUMMARY,
            description=f"{command.SUMMARY[0].upper()}{command.SUMMARY[1:]}.",
            usage=" ".join(f"automotif {name} {command.USAGE} [options]".split()),
            epilog=f"{command.EXAMPLES}\nexit status: 0 done, 2 bad input or options, 3 a limit was reached",
        )
        command.add_options(parsers[name])
    return program, parsers


def parse_arguments(arguments: Sequence[str]) -> Namespace:
    program, commands = build_parsers()
    if not arguments or not (arguments[0] in commands or arguments[0].startswith("-")):
        program.error("the first word must be run, scan, discover or compile")
    options, rest = program.parse_known_args(_with_motif_escaped(list(arguments)))
    for option, value in commands[options.command].overridden.items():
        # Only `-o -` is stored as None.
        last = "-" if value is None else printable(str(value))
        message = f"{option} is given more than once; the last value, {last}, is taken"
        warnings.warn(message, AutomotifWarning, stacklevel=2)
    for word in rest:
        if word.startswith("-") and word != "-":
            commands[options.command].error(_unknown(word.partition("=")[0], options.command, commands))
    if "files" in options:
        # argparse stops taking files at the first option.
        options.files += rest
    elif rest:
        commands[options.command].error(f"{options.command} takes no files")
    if options.command == "scan":
        _take_motif(options, commands["scan"])
    return options


def _take_motif(options: Namespace, parser: Parser) -> None:
    """The first word that is no option is the motif, unless --motifs stands in for it."""
    options.files = [options.motif] * (options.motif is not None) + options.files
    options.motif = as_typed(options.files.pop(0)) if options.motifs is None else None
    if not options.files:
        parser.error("scan needs a MOTIF or --motifs, and then a FILE")


def _with_motif_escaped(words: list[str]) -> list[str]:
    """A motif may start with a dash. The notation's own escape keeps it from passing for an option."""
    if words[0] == "scan" and words[1:] and words[1].startswith("-") and not _OPTION.fullmatch(words[1]):
        words[1] = "\\" + words[1]
    return words


def _unknown(option: str, command: str, commands: dict[str, Parser]) -> str:
    from difflib import get_close_matches

    if owners := [name for name, parser in commands.items() if option in parser.option_names]:
        return f"{option} is an option of {' and '.join(owners)}, not of {command}"
    likely = get_close_matches(option, commands[command].option_names, n=1, cutoff=0.7)
    return f"there is no option {option}" + "".join(f"; did you mean {name}?" for name in likely)
