"""Writing files and folders whole or not at all, and never over an input."""

import errno
import os
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

from automotif.model.errors import InputError
from automotif.model.notation import printable

PathName: TypeAlias = str | os.PathLike[str]

MANIFEST = ".automotif-diagrams"
"""The file that lists our pictures in a folder, each with the SHA-256 of its content."""

_MANIFEST_TITLE = "# Written by automotif, which replaces or removes these files if they are unchanged."
_MOST_LINKS = 40


def check_destination(
    path: PathName, inputs: Iterable[PathName], option: str, *, folder: bool = False
) -> None:
    """Fail now, and not after a long search, if `option` names an input or an unwritable place."""
    if not os.fspath(path):
        raise InputError(f"{option} needs the name of a {'folder' if folder else 'file'}")
    with _reporting(path, f"{option}: "):
        if _is_input(path, inputs):
            raise InputError(f"{option} {_shown(path)} is an input file, which is never overwritten")
        if folder:
            missing = _missing_folders(_resolved(path))
            _probe(missing[-1].parent if missing else _resolved(path))
        elif not _is_stream(path):
            _probe(_file_to_replace(path).parent)


@contextmanager
def replacing(path: PathName) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of the file if the block ends without an error.

    Devices and pipes cannot be replaced, so they are written to directly.
    """
    with _reporting(path):
        if _is_stream(path):
            with _open_stream(path) as stream:
                yield stream
            return
        target = _file_to_replace(path)
        draft = _temporary_name(target.parent)
        try:
            with _new_file(draft, like=target) as stream:
                yield stream
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def write_diagrams(folder: PathName, files: Mapping[str, bytes], inputs: Iterable[PathName] = ()) -> None:
    """Put these files into the folder, in place of all that an earlier call put there."""
    inputs = list(inputs)
    for name in files:
        if name in ("", "..", MANIFEST) or name != Path(name).name or not name.isprintable():
            raise InputError(f"'{printable(name)}' cannot be the name of a diagram")
    with _reporting(folder):
        home = _resolved(folder)
        ours = {name for name in _our_files(home) if not _is_input(home / name, inputs)}
        for name in sorted(files.keys() - ours):
            _refuse_overwriting(Path(folder, name), files[name], inputs)
        missing = _missing_folders(home)
        try:
            home.mkdir(parents=True, exist_ok=True)
            _exchange(home, ours, {**files, MANIFEST: _manifest(files)})
        except BaseException:
            for made in missing:
                with suppress(OSError):
                    made.rmdir()
            raise


@contextmanager
def _reporting(path: PathName, prefix: str = "") -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        reason = printable(error.strerror or str(error))
        raise InputError(f"{prefix}cannot write {_shown(path)}: {reason}") from None


def _shown(path: PathName) -> str:
    return printable(os.fspath(path))


def _os_error(number: int) -> OSError:
    return OSError(number, os.strerror(number))


def _resolved(path: PathName) -> Path:
    # `Path.resolve` raises RuntimeError on a loop of links; this leaves it to `stat` to object.
    return Path(os.path.realpath(path))


def _status(path: PathName) -> os.stat_result | None:
    try:
        return Path(path).stat()
    except FileNotFoundError:
        return None


def _is_input(path: PathName, inputs: Iterable[PathName]) -> bool:
    status = _status(path)
    if status is None or not stat.S_ISREG(status.st_mode):
        return False
    for source in inputs:
        # An input that cannot be looked at is for the reader to report.
        with suppress(OSError, ValueError, AttributeError):
            other = os.fstat(sys.stdin.fileno()) if os.fspath(source) == "-" else Path(source).stat()
            if os.path.samestat(status, other):
                return True
    return False


def _descriptor(path: PathName) -> int | None:
    """The number of the open file that a name such as /dev/stdout stands for."""
    link = Path(path)
    for _ in range(_MOST_LINKS):
        if link.name.isdecimal() and _resolved(link.parent) == _resolved("/dev/fd"):
            return int(link.name)
        if not link.is_symlink():
            break
        link = link.parent / link.readlink()
    return None


def _is_stream(path: PathName) -> bool:
    status = _status(path)
    if status is None or stat.S_ISDIR(status.st_mode):
        return False
    return not stat.S_ISREG(status.st_mode) or _descriptor(path) is not None


def _open_stream(path: PathName) -> BinaryIO:
    descriptor = _descriptor(path)
    # Opening /dev/stdout anew would empty a file that the shell is appending to.
    return Path(path).open("wb") if descriptor is None else os.fdopen(os.dup(descriptor), "wb")


def _file_to_replace(path: PathName) -> Path:
    """Where the links lead. A rename would replace a write-protected file too, so that is checked."""
    target = _resolved(path)
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise _os_error(errno.EISDIR)
    if target.exists() and not os.access(target, os.W_OK):
        raise _os_error(errno.EACCES)
    return target


def _temporary_name(folder: Path) -> Path:
    return folder / f".automotif-{os.urandom(8).hex()}.tmp"


def _probe(folder: Path) -> None:
    """Only trying tells whether a folder takes new files."""
    probe = _temporary_name(folder)
    try:
        probe.touch(exist_ok=False)
    finally:
        probe.unlink(missing_ok=True)


@contextmanager
def _new_file(path: Path, like: Path) -> Iterator[BinaryIO]:
    """A new file with the owner and permissions of `like`, which is on the disk when the block ends."""
    with path.open("xb") as stream:
        if earlier := _status(like):
            # Not every user may give a file away, and not every file system has owners or modes.
            with suppress(OSError, AttributeError):
                os.chown(path, earlier.st_uid, earlier.st_gid)
            with suppress(OSError):
                path.chmod(stat.S_IMODE(earlier.st_mode))
        # The caller may close the stream, as a TextIOWrapper does, so it gets one of its own.
        with os.fdopen(stream.fileno(), "wb", closefd=False) as borrowed:
            yield borrowed
        os.fsync(stream.fileno())


def _missing_folders(folder: Path) -> list[Path]:
    """The deepest first."""
    return [path for path in (folder, *folder.parents) if not path.exists()]


def _digest(content: bytes) -> str:
    import hashlib

    return hashlib.sha256(content).hexdigest()


def _manifest(files: Mapping[str, bytes]) -> bytes:
    lines = [_MANIFEST_TITLE, *(f"{_digest(files[name])}  {name}" for name in sorted(files))]
    return "".join(line + "\n" for line in lines).encode()


def _own_content(path: Path) -> bytes | None:
    """The content of an ordinary file. We make no links or folders, so those are somebody else's."""
    return path.read_bytes() if path.is_file() and not path.is_symlink() else None


def _our_files(folder: Path) -> set[str]:
    """The files that the manifest lists and that nobody has changed since."""
    if not os.path.lexists(folder / MANIFEST):
        return set()
    lines = (_own_content(folder / MANIFEST) or b"").decode(errors="replace").splitlines()
    if lines[:1] != [_MANIFEST_TITLE]:
        raise InputError(_not_ours(folder / MANIFEST))
    listed = {name: digest for digest, _, name in (line.partition("  ") for line in lines[1:])}
    # Going by what the folder holds, no entry of the manifest can lead out of it.
    contents = {path.name: _own_content(path) for path in folder.iterdir() if path.name in listed}
    return {name for name, data in contents.items() if data is not None and _digest(data) == listed[name]}


def _not_ours(path: Path) -> str:
    return f"{_shown(path)} is in the way, and is not as automotif wrote it: move it, or use another folder"


def _refuse_overwriting(path: Path, content: bytes, inputs: Iterable[PathName]) -> None:
    if _is_input(path, inputs):
        raise InputError(f"{_shown(path)} is an input file, which is never overwritten")
    if os.path.lexists(path) and _own_content(path) != content:
        raise InputError(_not_ours(path))


def _exchange(folder: Path, old_names: set[str], files: Mapping[str, bytes]) -> None:
    """Write everything aside first, so that what remains is renaming, which can be undone."""
    stage = _temporary_name(folder)
    new, old = stage / "new", stage / "old"
    placed: list[str] = []
    try:
        for path in (stage, new, old):
            path.mkdir()
        for name, content in files.items():
            with _new_file(new / name, like=folder / name) as stream:
                stream.write(content)
        for name in old_names | {name for name in files if (folder / name).exists()}:
            (folder / name).replace(old / name)
        for name in files:
            placed.append(name)
            (new / name).replace(folder / name)
    except BaseException:
        for name in placed:
            (folder / name).unlink(missing_ok=True)
        for path in list(old.iterdir()) if old.is_dir() else []:
            path.replace(folder / path.name)
        # Not in a `finally`: if putting them back fails, the stage has the only copy of the old files.
        shutil.rmtree(stage, ignore_errors=True)
        raise
    shutil.rmtree(stage, ignore_errors=True)
